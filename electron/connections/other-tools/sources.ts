import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { AppError, toErrorInfo } from '@shared/base/error';
import type { ConnectionSource, FoundConnection } from '@shared/contract/connections';
import { readTextFile } from '../../core/text-file';
import { readDbeaver, readUserNames } from './dbeaver';
import { fields } from './fields';
import { readHeidiExport, readHeidiJson, readHeidiRegistry } from './heidisql';
import { findFiles, type Machine } from './places';
import { readSequelAce } from './sequel-ace';
import { readWorkbench } from './workbench';

type Reader = (text: string, path: string) => FoundConnection[] | Promise<FoundConnection[]>;

const LARGEST_FILE = 64 * 1024 * 1024;
const HEIDI_KEY = 'HKEY_CURRENT_USER\\Software\\HeidiSQL\\Servers';

/** The parser's own message is not passed on, since it quotes the text, which may hold a password. */
function parseJson(text: string): Record<string, unknown> {
  try {
    return fields(JSON.parse(text));
  } catch {
    throw new Error('It is not valid JSON.');
  }
}

const withUserNames: Reader = async (text, path) => {
  const name = basename(path).replace(/^.*?(?:data-sources(.*))?$/, (_, rest = '.json') => `credentials-config${rest}`);
  const users = await readFile(join(dirname(path), name)).then(readUserNames, () => ({}));
  return readDbeaver(parseJson(text), users);
};

/** A file is known by its content, whatever it is called. */
const FORMATS: [sign: RegExp, tool: string, read: Reader][] = [
  [/^\s*(?=<)[\s\S]*?<plist\b/, 'Sequel Ace', readSequelAce],
  [/^\s*<[\s\S]*?\bgrt_format\s*=/, 'MySQL Workbench', readWorkbench],
  [/^\s*(?:Windows Registry Editor|REGEDIT4)/, 'HeidiSQL', readHeidiRegistry],
  [/^\s*\{[\s\S]*?"connections"\s*:\s*\{/, 'DBeaver', withUserNames],
  [/^\s*\{[\s\S]*?"Servers"\s*:\s*\{/, 'HeidiSQL', (text) => readHeidiJson(parseJson(text))],
  [/<\|\|\|>\d<\|\|\|>/, 'HeidiSQL', readHeidiExport],
];

/** Undefined for a file that none of the other tools wrote. */
export async function readSource(path: string): Promise<ConnectionSource | undefined> {
  const { text } = await readTextFile(path, { maxBytes: LARGEST_FILE });
  const [, tool, read] = FORMATS.find(([sign]) => sign.test(text)) ?? [];
  if (!tool || !read) return undefined;
  try {
    return { tool, path, connections: await read(text, path) };
  } catch (error) {
    throw new AppError('bad-connections-file', `${path} cannot be read as ${tool}'s. ${toErrorInfo(error).message}`, {
      hint: `The file may be cut short. Close ${tool} and try again.`,
    });
  }
}

/** `reg query` would print in the console's code page, which loses letters. */
async function heidiInRegistry({ env }: Machine): Promise<ConnectionSource | undefined> {
  const folder = await mkdtemp(join(tmpdir(), 'tablesmith-'));
  const file = join(folder, 'servers.reg');
  const reg = join(env.SystemRoot ?? 'C:\\Windows', 'System32', 'reg.exe');
  try {
    const exported = await promisify(execFile)(reg, ['export', HEIDI_KEY, file], { windowsHide: true }).catch(
      () => null,
    );
    const source = exported && (await readSource(file));
    return source ? { ...source, path: HEIDI_KEY } : undefined;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** What the other tools have in their usual places. One that cannot be read does not hide the rest. */
export async function usualSources(machine: Machine): Promise<ConnectionSource[]> {
  const attempt = (tool: string, path: string, reading: ReturnType<typeof readSource>): typeof reading =>
    reading.catch((error: unknown) => ({ tool, path, connections: [], problem: toErrorInfo(error).message }));
  const sources = await Promise.all([
    ...(await findFiles(machine)).map(({ tool, path }) => attempt(tool, path, readSource(path))),
    machine.os === 'win32' ? attempt('HeidiSQL', HEIDI_KEY, heidiInRegistry(machine)) : undefined,
  ]);
  return sources.flatMap((source) => (source && (source.problem || source.connections.length > 0) ? [source] : []));
}
