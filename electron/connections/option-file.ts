import { readdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { AppError } from '@shared/base/error';
import { ProfileSettings, type TlsSettings } from '@shared/connections/profile';
import { type ParsedUrl, parseTlsMode } from '@shared/connections/url';
import { unlessMissing } from '../core/files';
import { readTextFile } from '../core/text-file';

type Options = Map<string, string>;

const LARGEST_FILE = 1024 * 1024;
const MOST_FILES = 100;
const ESCAPES: Record<string, string> = { b: '\b', t: '\t', n: '\n', r: '\r', s: ' ', '\\': '\\', '"': '"', "'": "'" };
/** The groups that the `mariadb` and `mysql` clients read, each with an optional --defaults-group-suffix. */
const CLIENT_GROUP = /^(?:client-server|client-mariadb|mariadb-client|client|mysql(?![a-z]|_upgrade))[-_ ]?(.*)$/;
const SERVER_GROUP = /^(?:mysqld|mariadbd?|server|client-server)()$/;

function optionValue(text: string): string {
  const quoted = /^(["'])((?:\\.|(?!\1)[^\\])*)\1\s*(?:#.*)?$/.exec(text);
  const value = quoted ? (quoted[2] as string) : (text.split('#')[0] as string).trim();
  return value.replace(/\\(.)/g, (whole, letter: string) => ESCAPES[letter] ?? whole);
}

/** `wanted` picks the groups, and its one capture is the key under which each is gathered. */
async function readGroups(
  path: string,
  wanted: RegExp,
  groups: Map<string, Options>,
  seen: Set<string>,
): Promise<void> {
  if (seen.has(path) || seen.size >= MOST_FILES) return;
  seen.add(path);
  let options: Options | undefined;
  for (const raw of (await readTextFile(path, { maxBytes: LARGEST_FILE })).text.split(/\r\n|\r|\n/)) {
    const line = raw.trim();
    const [, kind, target] = /^!include(dir)?\s+(.+)$/.exec(line) ?? [];
    if (target) {
      const named = resolve(dirname(path), target);
      const listed = kind
        ? ((await unlessMissing(readdir(named))) ?? []).filter((name) => /\.(?:cnf|ini)$/.test(name))
        : [''];
      for (const name of listed.sort()) await unlessMissing(readGroups(join(named, name), wanted, groups, seen));
    } else if (line.startsWith('[')) {
      const suffix = wanted.exec(line.slice(1, line.indexOf(']')).trim().toLowerCase())?.[1];
      if (suffix !== undefined && !groups.has(suffix)) groups.set(suffix, new Map());
      options = suffix === undefined ? undefined : groups.get(suffix);
    } else {
      const [, name, value] = /^(\w[\w-]*)\s*(?:=(.*)|#.*)?$/.exec(line) ?? [];
      const key = name
        ?.toLowerCase()
        .replaceAll('_', '-')
        .replace(/^loose-/, '');
      if (key) options?.set(key, optionValue(value?.trim() ?? ''));
    }
  }
}

function isSwitchedOn(options: Options, name: string): boolean {
  return options.has(name) && !/^(?:0|off|false)$/i.test(options.get(name) ?? '');
}

function tlsMode(options: Options): TlsSettings['mode'] {
  const isOn = (name: string): boolean => isSwitchedOn(options, name);
  const named = options.get('ssl-mode');
  if (named) return parseTlsMode(named);
  if (isOn('skip-ssl') || isOn('disable-ssl') || (options.has('ssl') && !isOn('ssl'))) return 'off';
  if (isOn('ssl-verify-server-cert')) return 'verify-identity';
  return options.has('ssl-ca') ? 'verify-ca' : isOn('ssl') ? 'required' : 'preferred';
}

function toProfile(suffix: string, options: Options, path: string): ParsedUrl {
  const host = options.get('host') || 'localhost';
  const password = options.get('password') || undefined;
  const settings = ProfileSettings.safeParse({
    name: suffix || host,
    host,
    port: options.get('port') ? Number(options.get('port')) : undefined,
    socketPath: host === 'localhost' && options.get('protocol')?.toLowerCase() !== 'tcp' ? options.get('socket') : '',
    user: options.get('user'),
    needsPassword: options.has('password'),
    database: options.get('database'),
    tls: {
      mode: tlsMode(options),
      caFile: options.get('ssl-ca'),
      certFile: options.get('ssl-cert'),
      keyFile: options.get('ssl-key'),
    },
    ...(isSwitchedOn(options, 'enable-cleartext-plugin') && { cleartext: true }),
  });
  if (settings.success) return { settings: settings.data, password };
  const message = `The ${settings.error.issues[0]?.path.join(' ')} of "${suffix || host}" in ${path} is not valid.`;
  throw new AppError('bad-option-file', message, { hint: 'Correct it and import the file again.' });
}

/** One connection for the plain client groups of a `.my.cnf`, and one for each suffix, as in `[client_live]`. */
export async function readOptionFile(path: string): Promise<ParsedUrl[]> {
  const groups = new Map<string, Options>();
  await readGroups(path, CLIENT_GROUP, groups, new Set());
  return [...groups]
    .filter(([, options]) =>
      ['host', 'user', 'socket', 'port', 'password', 'database'].some((name) => options.has(name)),
    )
    .map(([suffix, options]) => toProfile(suffix, new Map([...(groups.get('') ?? []), ...options]), path));
}

/** What a server would read from an option file and those that it includes. */
export async function readServerOptions(path: string): Promise<Options> {
  const groups = new Map<string, Options>();
  await readGroups(path, SERVER_GROUP, groups, new Set());
  return groups.get('') ?? new Map();
}
