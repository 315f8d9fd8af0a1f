import { unlessMissing } from '../../core/files';
import { readTextFile } from '../../core/text-file';

const LARGEST_FILE = 32 * 1024 * 1024;

/** One of the user's ssh files, however it was saved; undefined if it is not there. */
export async function readSshFile(path: string): Promise<string | undefined> {
  return (await unlessMissing(readTextFile(path, { maxBytes: LARGEST_FILE })))?.text;
}
