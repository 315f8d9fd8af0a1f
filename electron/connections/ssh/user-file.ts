import { readFile } from 'node:fs/promises';
import { toErrorInfo } from '@shared/base/error';
import { unlessMissing } from '../../core/files';
import { readTextFile } from '../../core/text-file';

const LARGEST_FILE = 32 * 1024 * 1024;

/** One of the user's ssh files, however it was saved; undefined if it is not there. */
export async function readSshFile(path: string): Promise<string | undefined> {
  try {
    return (await unlessMissing(readTextFile(path, { maxBytes: LARGEST_FILE })))?.text;
  } catch (error) {
    // OpenSSH reads bytes, so a stray one in a comment does not stop it.
    if (toErrorInfo(error).code === 'bad-encoding') return readFile(path, 'utf8');
    throw error;
  }
}
