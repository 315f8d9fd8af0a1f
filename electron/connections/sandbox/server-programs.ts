import { describeSeries, type Flavor, parseFlavor } from '@shared/sql/flavor';
import { chosenProgram } from '../../core/chosen-programs';
import { findEveryProgram, findProgram, printedBy } from '../../core/programs';

export interface ServerProgram {
  path: string;
  flavor: Flavor;
}

export const SERVER_NAMES = ['mariadbd', 'mysqld'];

export function findServerProgram(): string | undefined {
  return findProgram(...SERVER_NAMES);
}

/** The program of the sandbox that the user sees. */
export async function sandboxProgram(dataDir: string): Promise<string | undefined> {
  return (await chosenProgram(dataDir, 'server')) ?? findServerProgram();
}

export async function flavorOfProgram(path: string): Promise<Flavor> {
  const printed = await printedBy(path, ['--no-defaults', '--version']);
  // The line begins with the program's path, which may hold a number or a vendor's name of its own.
  return parseFlavor(printed.replace(/^.*\sVer\s/s, ''));
}

/** Every server program that is installed and runs, the one in the settings first. */
export async function installedServerPrograms(dataDir: string): Promise<ServerProgram[]> {
  const chosen = await chosenProgram(dataDir, 'server').catch(() => undefined);
  const paths = new Set([...(chosen ? [chosen] : []), ...findEveryProgram(SERVER_NAMES)]);
  const answers = await Promise.allSettled(
    [...paths].map(async (path) => ({ path, flavor: await flavorOfProgram(path) })),
  );
  return answers.flatMap((answer) => (answer.status === 'fulfilled' ? [answer.value] : []));
}

/** Such as `mysql-8.0`. */
export function seriesName(flavor: Flavor): string {
  return describeSeries(flavor).toLowerCase().replace(' ', '-');
}
