import type { ProfileInput } from '@shared/connections/profile';
import type { FoundConnection } from '@shared/contract/connections';
import {
  carried,
  type Fields,
  fields,
  groupOf,
  isOn,
  leftBehind,
  nearestColour,
  portOf,
  socketOf,
  text,
  unusable,
} from './fields';

/** Each session's values, by its path under Servers. */
type Sessions = Map<string, Fields>;

/** The values of NetType that speak MySQL's protocol. */
const NET_TYPES: Record<string, string> = { 0: 'tcp', 1: 'pipe', 2: 'ssh', 11: 'tcp', 16: 'ssh' };
const VERIFICATIONS = ['required', 'verify-ca', 'verify-identity'] as const;
/** Larger values name a system colour, or none. */
const WHITE = 0xffffff;

function tlsOf(session: Fields): ProfileInput['tls'] {
  if (!isOn(session.SSL_Active ?? text(session.SSL_Key) !== '')) return {};
  return {
    mode: VERIFICATIONS[Number(text(session.SSL_Verification) || 2)] ?? 'verify-identity',
    caFile: text(session.SSL_CA),
    certFile: text(session.SSL_Cert),
    keyFile: text(session.SSL_Key),
  };
}

function readSession(path: string, session: Fields): FoundConnection {
  const folders = path.split('\\');
  const name = folders.pop() ?? '';
  const type = NET_TYPES[Number(text(session.NetType))];
  if (!type) return unusable(name, 'It is not for MySQL or MariaDB.');
  return carried(name, (notes) => {
    const host = text(session.Host);
    const databases = text(session.Databases)
      .split(/\s*;\s*/)
      .filter(Boolean);
    const colour = Number(session.TreeBackground);
    notes.push(
      ...leftBehind(
        databases.length > 1 && 'its list of databases',
        isOn(session.WindowsAuth) && 'Windows authentication',
        text(session.StartupScriptFilename) !== '' && 'its startup script',
        isOn(session.LocalTimeZone) && 'its time zone',
        text(session.SSL_Cipher) !== '' && 'its TLS ciphers',
      ),
    );
    const ssh = {
      host: text(session.SSHtunnelHost) || host,
      port: portOf(session.SSHtunnelHostPort),
      user: text(session.SSHtunnelUser),
      keyFile: text(session.SSHtunnelPrivateKey),
    };
    return {
      group: groupOf(folders),
      colour: colour >= 0 && colour <= WHITE ? nearestColour([0, 8, 16].map((bits) => (colour >> bits) & 255)) : null,
      ...(type === 'pipe'
        ? { socketPath: socketOf(host === '.' || !host ? 'MySQL' : host) }
        : { host: host || undefined }),
      port: portOf(session.Port),
      user: text(session.User),
      database: databases.length === 1 ? databases[0] : '',
      ssh: type === 'ssh' && isOn(session.SSHtunnelActive ?? true) ? ssh : null,
      tls: tlsOf(session),
      ...(isOn(session.CleartextPluginEnabled) && { cleartext: true }),
    };
  });
}

/** Folders, and what a session keeps beneath itself, are keys too. */
function readSessions(sessions: Sessions): FoundConnection[] {
  return [...sessions]
    .filter(([, session]) => !('Folder' in session) && ('Host' in session || 'NetType' in session))
    .map(([path, session]) => readSession(path, session));
}

function note(sessions: Sessions, path: string, name: string, value: unknown): void {
  sessions.set(path, Object.assign(sessions.get(path) ?? Object.create(null), { [name]: value }));
}

/** Reads portable_settings.txt, or what "Export settings file" wrote. */
export function readHeidiExport(source: string): FoundConnection[] {
  const sessions: Sessions = new Map();
  for (const [index, line] of source.split(/\r*\n|\r/).entries()) {
    const [key = '', , value] = line.trim().split('<|||>');
    const [, path, name] = /^Servers\\(.+)\\([^\\]+)$/.exec(key) ?? [];
    if (!path || !name) continue;
    // To pass over it could drop a tunnel, and so lead to another server.
    if (value === undefined) throw new Error(`Line ${index + 1} is damaged.`);
    note(sessions, path, name, value);
  }
  return readSessions(sessions);
}

/** Reads HeidiSQL's registry key, as `reg export` and the Registry Editor write it. */
export function readHeidiRegistry(source: string): FoundConnection[] {
  const sessions: Sessions = new Map();
  let path: string | undefined;
  for (const line of source.split(/[\r\n]+/).map((raw) => raw.trim())) {
    if (line.startsWith('[')) path = /^\[HKEY.*?\\HeidiSQL[^\\]*\\Servers\\(.+)\]$/i.exec(line)?.[1];
    const [, name, string, number] = /^"(\w+)"=(?:"(.*)"|dword:([\da-f]{8}))$/i.exec(line) ?? [];
    if (path && name) note(sessions, path, name, string?.replace(/\\(.)/g, '$1') ?? Number(`0x${number}`) | 0);
  }
  return readSessions(sessions);
}

/** Reads the settings.json of HeidiSQL for Linux and macOS. */
export function readHeidiJson(settings: Fields): FoundConnection[] {
  const under = (key: unknown, folders: string[]): [string, Fields][] =>
    Object.entries(fields(key)).flatMap(([name, child]) => {
      const path = [...folders, name];
      return 'Folder' in fields(child) ? under(child, path) : [[path.join('\\'), fields(child)]];
    });
  return readSessions(new Map(under(settings.Servers, [])));
}
