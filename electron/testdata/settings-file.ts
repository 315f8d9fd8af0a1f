import { AppError, toErrorInfo } from '@shared/base/error';
import { FillSettings } from '@shared/contract/testdata';
import { z } from 'zod';
import { writeAtomically } from '../core/files';
import { resolveUserPath } from '../core/paths';
import { readTextFile } from '../core/text-file';

const MARK = { format: 'tablesmith-test-data', version: 1 } as const;
const Marked = z.looseObject({ format: z.literal(MARK.format), version: z.number() });

export async function readSettingsFile(path: string): Promise<FillSettings> {
  function refuse(reason: string): never {
    throw new AppError('bad-settings-file', `${path} cannot be read as test data settings: ${reason}`, {
      hint: 'Correct the file, or save the settings again from the window.',
    });
  }
  const { text } = await readTextFile(resolveUserPath(path));
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    refuse(toErrorInfo(error).message);
  }
  const {
    format: _format,
    version,
    ...rest
  } = Marked.safeParse(json).data ?? refuse(`it lacks "format": "${MARK.format}" or its "version".`);
  if (version > MARK.version) refuse('a newer Tablesmith wrote it.');
  const { data, error } = FillSettings.safeParse(rest);
  return (
    data ?? refuse(error.issues.map((issue) => `${issue.message} at ${issue.path.join('.') || 'the top'}.`).join(' '))
  );
}

export async function writeSettingsFile(path: string, settings: FillSettings): Promise<void> {
  await writeAtomically(resolveUserPath(path), `${JSON.stringify({ ...MARK, ...settings }, null, 2)}\n`);
}
