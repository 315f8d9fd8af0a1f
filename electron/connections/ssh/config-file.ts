import { readdir, stat } from 'node:fs/promises';
import { isAbsolute, join, parse, sep } from 'node:path';
import { resolveUserPath } from '../../core/paths';
import { stageError } from '../transport';
import { matchesWildcard } from './patterns';
import { readSshFile } from './user-file';

export interface Directive {
  /** In lower case. */
  keyword: string;
  args: string[];
  /** The text after the keyword, as ProxyCommand needs it. */
  rest: string;
  file: string;
  line: number;
  /** For Include: the directives of each file that it names. */
  included: Directive[][];
}

/** OpenSSH's own limit on nesting. */
const DEEPEST_INCLUDE = 16;
const MOST_FILES = 2000;

function splitArguments(text: string): string[] {
  const args: string[] = [];
  for (const [word] of text.matchAll(/(?:"[^"]*"|'[^']*'|\\ |\S)+/g)) {
    if (word.startsWith('#')) break;
    args.push(word.replace(/"([^"]*)"|'([^']*)'|\\( )/g, '$1$2$3'));
  }
  return args;
}

function parseDirectives(text: string, file: string): Directive[] {
  return text.split(/\r\n|\r|\n/).flatMap((content, index) => {
    const match = /^(\w+)(?:[ \t]*=|[ \t])/.exec(content.trim());
    if (!match) return [];
    const rest = content.trim().slice(match[0].length).trim();
    const keyword = (match[1] as string).toLowerCase();
    return [{ keyword, args: splitArguments(rest), rest, file, line: index + 1, included: [] }];
  });
}

async function expandGlob(pattern: string): Promise<string[]> {
  const { root } = parse(pattern);
  let paths = [root];
  for (const part of pattern.slice(root.length).split(sep)) {
    const children = async (folder: string): Promise<string[]> => {
      if (!/[*?]/.test(part)) return [join(folder, part)];
      const names = await readdir(folder).catch(() => []);
      const visible = names.filter((name) => part.startsWith('.') || !name.startsWith('.'));
      return visible
        .filter((name) => matchesWildcard(part, name))
        .sort()
        .map((name) => join(folder, name));
    };
    paths = (await Promise.all(paths.map(children))).flat();
  }
  const found = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  return paths.filter((_, index) => found[index]?.isFile());
}

/** Reads an ssh config and all that it includes. Relative includes start from `includeBase`. */
export async function readConfigFile(path: string, includeBase: string): Promise<Directive[]> {
  let filesRead = 0;
  const read = async (file: string, depth: number): Promise<Directive[]> => {
    if (depth > DEEPEST_INCLUDE || ++filesRead > MOST_FILES) {
      const message = `The Include lines of ${path} nest too deeply or name too many files.`;
      throw stageError('ssh', 'bad-ssh-config', message, `Check whether ${file} includes itself.`);
    }
    const directives = parseDirectives((await readSshFile(file)) ?? '', file);
    for (const directive of directives.filter(({ keyword }) => keyword === 'include')) {
      for (const pattern of directive.args) {
        const rooted = pattern.startsWith('~') || isAbsolute(pattern) ? pattern : join(includeBase, pattern);
        for (const included of await expandGlob(resolveUserPath(rooted))) {
          directive.included.push(await read(included, depth + 1));
        }
      }
    }
    return directives;
  };
  return read(path, 0);
}
