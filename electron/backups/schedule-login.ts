import { AppError, isCancelled, toErrorInfo } from '@shared/base/error';
import type { Profile } from '@shared/connections/profile';
import type { App } from '../connections/app';
import { Credentials, SECRET_NAMES, secretKey } from '../connections/credentials';
import { Link } from '../connections/link';
import { keyringStore } from '../connections/secrets/keyring-store';
import { unattendedSecrets } from '../connections/secrets/unattended-secrets';
import type { Platform } from '../core/platform';
import { Unattended } from './unattended';

type Secrets = Record<string, string>;

async function logIn(profile: Profile, platform: Platform, signal: AbortSignal, given?: Secrets): Promise<Credentials> {
  const credentials = new Credentials(platform, profile.id, given);
  await (await Link.open({ profile, credentials, platform, signal, onChange: () => undefined })).close();
  return credentials;
}

/** The secrets with which a login has just worked. The user is asked for those that neither store has. */
export async function collectSecrets({ platform }: App, profile: Profile, signal: AbortSignal): Promise<Secrets> {
  const kept = (await unattendedSecrets(platform.dataDir).read())[profile.id] ?? {};
  const earlier = new Map(Object.entries(kept).map(([name, value]) => [secretKey(profile.id, name), value]));
  const used: Secrets = {};
  async function get(key: string): Promise<string | null> {
    const value = (await platform.secrets.get(key).catch(() => null)) ?? earlier.get(key) ?? null;
    const name = SECRET_NAMES.find((each) => secretKey(profile.id, each) === key);
    if (name && value !== null) used[name] = value;
    return value;
  }
  const { typed } = await logIn(profile, { ...platform, secrets: { ...platform.secrets, get } }, signal);
  return { ...used, ...typed };
}

/** Logs in as a scheduled run will, and throws if that would want an answer. A server that is down is no objection. */
export async function checkUnattendedLogin(
  { platform }: App,
  profile: Profile,
  secrets: Secrets | undefined,
  signal: AbortSignal,
): Promise<void> {
  // What the desktop app holds outside the keyring is beyond a scheduled run's reach.
  const unattended = new Unattended(platform.dataDir, platform.kind === 'desktop' ? keyringStore() : platform.secrets);
  try {
    await logIn(profile, unattended.platform, signal, secrets);
  } catch (error) {
    const explained = unattended.explain(error, false);
    if (isCancelled(explained)) throw error;
    if (explained === error) return;
    const { code, message, hint } = toErrorInfo(explained);
    throw new AppError(code, `The job was not saved, because a trial of its login failed. ${message}`, { hint });
  }
}
