import { execFile } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { promisify } from 'node:util';
import { AppError, cancelledError } from '@shared/base/error';
import { decodeText } from '../../core/text-file';
import { idOf, isFolder, type Project } from '../detect';

const MAX_OUTPUT_BYTES = 256 * 1024 * 1024;

async function git(cwd: string, args: string[], signal?: AbortSignal): Promise<Buffer> {
  try {
    const options = { cwd, signal, encoding: 'buffer', maxBuffer: MAX_OUTPUT_BYTES, windowsHide: true } as const;
    return (await promisify(execFile)('git', ['--literal-pathspecs', ...args], options)).stdout;
  } catch (error) {
    if (signal?.aborted) throw cancelledError();
    const { code, stderr } = error as { code?: string | number; stderr?: Buffer };
    if (code === 'ENOENT') throw new AppError('no-git', 'Git is not installed, or is not on the PATH.');
    throw new AppError(
      'git-failed',
      `Git could not read ${cwd}: ${String(stderr ?? '')
        .trim()
        .replace(/^fatal: /, '')}`,
    );
  }
}

/** The one line that Git prints, or nothing where it has no answer. */
function ask(cwd: string, args: string[], signal?: AbortSignal): Promise<string | undefined> {
  return git(cwd, args, signal).then(
    (output) => String(output).trim(),
    (error: AppError) => (error.code === 'git-failed' ? undefined : Promise.reject(error)),
  );
}

/** The top folder of the repository that holds `dir`, spelled from `dir`. */
export async function repositoryRoot(dir: string): Promise<string> {
  return resolve(dir, String(await git(realpathSync(dir), ['rev-parse', '--show-cdup'])).trim());
}

/** A project's migration folders as Git knows them. Every file is named by its path in the project. */
export interface Revision {
  /** The files at the ref itself. */
  released: string[];
  /** The files where this branch left it. */
  inherited: Set<string>;
  /** Those of them that are different or gone in the working tree. */
  changed: string[];
  /** What Git has or would add. Installed packages are ignored by it, and are not the project's own. */
  visible: Set<string>;
  inheritedText(id: string): Promise<string>;
  notes: string[];
}

export async function readRevision(project: Project, ref: string, signal?: AbortSignal): Promise<Revision> {
  const realDir = realpathSync(project.dir);
  const root = await repositoryRoot(realDir);
  const commit = await ask(root, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`], signal);
  if (!commit)
    throw new AppError('unknown-ref', `Git knows no branch, tag or commit called ${ref}.`, {
      hint: 'In CI, fetch it first: a checkout often holds only one commit.',
    });
  const common = await ask(root, ['merge-base', commit, 'HEAD'], signal);
  const base = common ?? commit;

  const inRepository = (id: string): string => relative(root, join(realDir, id)).split(sep).join('/');
  const folders = project.sets
    .filter(({ dir }) => isFolder(dir))
    .map(({ dir }) => inRepository(idOf(project.dir, dir)) || '.')
    .filter((path) => !/^\.\.(\/|$)/.test(path));
  async function list(...args: string[]): Promise<string[]> {
    const output = folders.length > 0 ? String(await git(root, [...args, '--', ...folders], signal)) : '';
    return output
      .split('\0')
      .filter(Boolean)
      .map((path) => idOf(realDir, join(root, path)));
  }
  const inherited = new Set(await list('ls-tree', '-r', '-z', '--name-only', base));
  const changed = await list('diff', '-z', '--name-only', '--no-renames', '--no-relative', base);
  return {
    inherited,
    released: await list('ls-tree', '-r', '-z', '--name-only', commit),
    changed: changed.filter((id) => inherited.has(id)),
    visible: new Set(await list('ls-files', '-z', '--cached', '--others', '--exclude-standard')),
    inheritedText: async (id) =>
      decodeText(await git(root, ['cat-file', 'blob', `${base}:${inRepository(id)}`], signal), { name: id }).text,
    notes: common
      ? []
      : [`Git has no commit that this branch shares with ${ref}, so files were compared with ${ref} as it is now.`],
  };
}
