import { join } from 'node:path';
import { AppError } from '@shared/base/error';
import { ChosenPrograms, type ProgramKind } from '@shared/contract/programs';
import { JsonStore } from './json-store';
import { pathIsKnown } from './login-path';
import { isExecutable } from './programs';

export function chosenPrograms(dataDir: string): JsonStore<ChosenPrograms> {
  return new JsonStore({ path: join(dataDir, 'programs.json'), version: 1, schema: ChosenPrograms, initial: {} });
}

/** The program that the settings name, if they do. Once this has resolved, the PATH can be searched for another. */
export async function chosenProgram(dataDir: string, kind: ProgramKind): Promise<string | undefined> {
  const [{ [kind]: path }] = await Promise.all([chosenPrograms(dataDir).read(), pathIsKnown()]);
  if (path === undefined || isExecutable(path)) return path;
  throw new AppError('chosen-program-missing', `The settings name ${path}, which is not there or cannot be run.`, {
    hint: 'Choose another under Settings, Programs.',
  });
}
