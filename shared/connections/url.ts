import { AppError } from '../base/error';
import { ProfileSettings, type SshSettings, type TlsSettings } from './profile';

export interface ParsedUrl {
  settings: ProfileSettings;
  password?: string;
}

const URL_FORM = 'Write it as mysql://user@host:3306/database, with %40 for @, %2F for / and %25 for % inside a part.';

const TLS_SPELLINGS = new Map<string, TlsSettings['mode']>([
  ['off', 'off'],
  ['disabled', 'off'],
  ['false', 'off'],
  ['0', 'off'],
  ['preferred', 'preferred'],
  ['required', 'required'],
  ['require', 'required'],
  ['true', 'required'],
  ['1', 'required'],
  ['verify-ca', 'verify-ca'],
  ['verify-identity', 'verify-identity'],
  ['verify-full', 'verify-identity'],
]);

/** Reads our names for the TLS modes and those of MySQL's `--ssl-mode`. */
export function parseTlsMode(text: string): TlsSettings['mode'] {
  const mode = TLS_SPELLINGS.get(text.toLowerCase().replaceAll('_', '-'));
  if (mode) return mode;
  throw new AppError('bad-tls-mode', `"${text}" is not a TLS mode.`, {
    hint: 'Use off, preferred, required, verify-ca or verify-identity.',
  });
}

export function isConnectionUrl(text: string): boolean {
  return /^\s*(?:jdbc:)?(?:mysql|mariadb)[\w+]*:\/\//i.test(text);
}

/** No error repeats any part of the text, since a misplaced character can put the password anywhere. */
export function parseConnectionUrl(text: string): ParsedUrl {
  if (!isConnectionUrl(text)) throw badUrl('it does not begin with mysql://');
  const rest = text.trim().slice(text.trim().indexOf('//') + 2);
  const at = credentialsEnd(rest);
  const [user = '', inlinePassword] = splitOnce(rest.slice(0, Math.max(at, 0)), ':');
  const [location = '', query = ''] = splitOnce(rest.slice(at + 1), '?');
  const [authority = '', database = ''] = splitOnce(location, '/');
  const address = parseHostAndPort(authority);
  if (!address) throw badUrl('the host or the port is not valid');

  const options = parseQuery(query);
  const caFile = options.get('sslca') ?? '';
  const mode = options.get('sslmode') ?? options.get('ssl') ?? options.get('tls') ?? options.get('usessl');
  const password = inlinePassword === undefined ? options.get('password') : decode(inlinePassword);
  const settings = ProfileSettings.safeParse({
    host: address.host || undefined,
    port: address.port ?? undefined,
    user: decode(user) || options.get('user'),
    needsPassword: Boolean(password),
    database: decode(database.replace(/\/$/, '')),
    socketPath: options.get('socket') ?? options.get('socketpath') ?? options.get('unixsocket'),
    tls: {
      mode: mode ? parseTlsMode(mode) : caFile ? 'verify-ca' : undefined,
      caFile,
      certFile: options.get('sslcert'),
      keyFile: options.get('sslkey'),
    },
    ...(switchOption(options, 'pipelining') === false && { pipelining: false }),
    ...(switchOption(options, 'cleartext') && { cleartext: true }),
  });
  if (!settings.success) throw badUrl('a part of it is too long');
  return { settings: settings.data, password };
}

/** People paste passwords with a bare `@`, `/` or `?`, so this is the last `@` that is not in an option's value. */
function credentialsEnd(rest: string): number {
  const options = rest.search(/\?[\w-]{1,40}=/);
  const beforeOptions = options < 0 ? -1 : rest.lastIndexOf('@', options);
  if (beforeOptions >= 0) return beforeOptions;
  return options >= 0 && rest.lastIndexOf('/', options) >= 0 ? -1 : rest.lastIndexOf('@');
}

function parseQuery(query: string): Map<string, string> {
  return new Map(
    query.split('&').map((pair) => {
      const [key = '', value = ''] = splitOnce(pair, '=');
      return [key.toLowerCase().replace(/[-_]/g, ''), decode(value)];
    }),
  );
}

function switchOption(options: Map<string, string>, name: string): boolean | undefined {
  const value = options.get(name);
  if (value === undefined) return undefined;
  if (/^(?:on|true|yes|1)?$/i.test(value)) return true;
  if (/^(?:off|false|no|0)$/i.test(value)) return false;
  throw new AppError('bad-url', `The connection URL cannot be read: ${name} is neither on nor off.`, {
    hint: `Write ${name}=on or ${name}=off.`,
  });
}

function splitOnce(text: string, separator: string): string[] {
  const index = text.indexOf(separator);
  return index < 0 ? [text] : [text.slice(0, index), text.slice(index + 1)];
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    // A bare % was meant literally.
    return part;
  }
}

function badUrl(reason: string): AppError {
  return new AppError('bad-url', `The connection URL cannot be read: ${reason}.`, { hint: URL_FORM });
}

function parseHostAndPort(text: string): { host: string; port: number | null } | null {
  const match = /^(?:\[([\da-f:.%\w]+)\]|([^\s:[\]/@]*))(?::(\d{1,5}))?$/i.exec(text);
  if (!match) return null;
  const port = match[3] ? Number(match[3]) : null;
  return port === 0 || (port ?? 0) > 65535 ? null : { host: match[1] ?? match[2] ?? '', port };
}

/** Reads `[user@]host[:port]`, as `--ssh` and ProxyJump spell a host. */
export function parseSshTarget(text: string): Pick<SshSettings, 'host' | 'port' | 'user'> {
  const target = text.trim().replace(/^ssh:\/\//, '');
  const at = target.lastIndexOf('@');
  const address = parseHostAndPort(target.slice(at + 1));
  if (address?.host) return { ...address, user: target.slice(0, Math.max(at, 0)) };
  throw new AppError('bad-ssh-host', `"${text}" is not an SSH host.`, { hint: 'Write it as [user@]host[:port].' });
}

export function hostAndPort(host: string, port: number): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** Where a profile points, for people to read. */
export function describeAddress({ user, host, port, socketPath }: ProfileSettings): string {
  return `${user ? `${user}@` : ''}${socketPath || hostAndPort(host, port)}`;
}
