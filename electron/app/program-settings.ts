import { basename } from 'node:path';
import { AppError } from '@shared/base/error';
import type { InstalledProgram, ProgramChoice, ProgramKind } from '@shared/contract/programs';
import { describeSeries } from '@shared/sql/flavor';
import { flavorOfProgram, SERVER_NAMES } from '../connections/sandbox/server-programs';
import { chosenPrograms } from '../core/chosen-programs';
import { pathIsKnown } from '../core/login-path';
import { resolveUserPath } from '../core/paths';
import { findEveryProgram, findProgram, isExecutable, printedBy } from '../core/programs';

interface Kind {
  names: string[];
  /** Checked before it is run, so that a file picked by mistake never is. */
  fileName: RegExp;
  wanted: string;
  versionOf(path: string): Promise<string | undefined>;
}

const KINDS: Record<ProgramKind, Kind> = {
  server: {
    names: SERVER_NAMES,
    fileName: /^(?:mariadbd|mysqld)(?:-debug)?(?:\.exe)?$/i,
    wanted: "a server's mariadbd or mysqld",
    versionOf: async (path) => describeSeries(await flavorOfProgram(path)),
  },
  php: {
    names: ['php'],
    fileName: /^php(?:[\d.]*|\.exe)$/i,
    wanted: "PHP's command-line program, php",
    versionOf: async (path) => /^PHP \d+\.\d+/m.exec(await printedBy(path, ['-n', '--version']))?.[0],
  },
};

async function identify(kind: ProgramKind, path: string): Promise<InstalledProgram | undefined> {
  const version = await KINDS[kind].versionOf(path).catch(() => undefined);
  return version ? { path, version } : undefined;
}

export async function describePrograms(dataDir: string, kind: ProgramKind): Promise<ProgramChoice> {
  const [{ [kind]: chosen = null }] = await Promise.all([chosenPrograms(dataDir).read(), pathIsKnown()]);
  const { names } = KINDS[kind];
  const paths = new Set([...findEveryProgram(names), ...(chosen ? [chosen] : [])]);
  const installed = await Promise.all([...paths].map((path) => identify(kind, path)));
  return {
    chosen,
    automatic: findProgram(...names) ?? null,
    installed: installed.filter((each) => each !== undefined),
  };
}

async function check(kind: ProgramKind, path: string): Promise<void> {
  const { fileName, wanted } = KINDS[kind];
  const refusal = (reason: string): AppError =>
    new AppError('wrong-program', `${path} ${reason}.`, { hint: `Choose ${wanted}.` });
  if (!isExecutable(path)) throw refusal('is not a program that can be run');
  if (!fileName.test(basename(path))) throw refusal('is another program');
  if (!(await identify(kind, path))) throw refusal('did not tell its version when it was run');
}

export async function saveProgram(dataDir: string, kind: ProgramKind, typed: string | null): Promise<void> {
  const path = typed === null ? undefined : resolveUserPath(typed);
  if (path) await check(kind, path);
  await chosenPrograms(dataDir).update((chosen) => ({ ...chosen, [kind]: path }));
}
