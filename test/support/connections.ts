import { toErrorInfo } from '@shared/base/error';
import { afterEach, beforeEach, vi } from 'vitest';
import type { testApp } from './app';
import { testServerUrl, urlParts } from './mariadb';
import { tempDir } from './temp';

/** Gives each test an empty home folder and no agent, so that none meets the developer's own ssh files. */
export function isolateHome() {
  const home = { path: '' };
  let dir: ReturnType<typeof tempDir>;
  beforeEach(() => {
    dir = tempDir();
    home.path = dir.path;
    vi.stubEnv('HOME', dir.path);
    vi.stubEnv('USERPROFILE', dir.path);
    vi.stubEnv('SSH_AUTH_SOCK', undefined);
  });
  afterEach(() => {
    vi.unstubAllEnvs();
    dir[Symbol.dispose]();
  });
  return home;
}

/** A link to the shared server, with `profile` laid over its address. */
export function linkTo(host: ReturnType<typeof testApp>, profile: any = {}, url = testServerUrl()) {
  const { connections } = host.app;
  return connections.link(connections.addTransient({ ...urlParts(url), ...profile }));
}

export async function selectOne(host: ReturnType<typeof testApp>, profile: any, sql = 'SELECT 1') {
  const link = await linkTo(host, profile);
  return link.withSession({}, async (session) => (await session.rows(sql))[0]!.at(-1));
}

export function failureOf(work: Promise<unknown>) {
  return work.then(() => Promise.reject(new Error('It was expected to fail.')), toErrorInfo);
}
