import { mkdir, rm, symlink } from 'node:fs/promises';
import { delimiter, dirname, join } from 'node:path';
import { chosenProgram } from '../../core/chosen-programs';
import { withFileLock } from '../../core/file-lock';
import { childEnvironment, findProgram } from '../../core/programs';

/** A folder in which `php` is this program, which may be called `php8.1`, or lie beside programs that are not wanted. */
async function folderFor(php: string, dataDir: string): Promise<string> {
  if (process.platform === 'win32') return dirname(php);
  const link = join(dataDir, 'bin', 'php');
  await withFileLock(link, async () => {
    await mkdir(dirname(link), { recursive: true });
    await rm(link, { force: true });
    await symlink(php, link);
  });
  return dirname(link);
}

/** The environment in which `php` is the one that the settings name, or else the first that is installed. */
export async function phpEnvironment(dataDir: string): Promise<NodeJS.ProcessEnv> {
  const chosen = await chosenProgram(dataDir, 'php');
  const found = findProgram('php');
  const folders = chosen
    ? [await folderFor(chosen, dataDir), process.env.PATH]
    : [process.env.PATH, found && dirname(found)];
  // Windows calls it Path, and of two spellings a child would get only one.
  const others = Object.entries(childEnvironment()).filter(([name]) => name !== 'Path');
  return { ...Object.fromEntries(others), PATH: folders.filter(Boolean).join(delimiter) };
}
