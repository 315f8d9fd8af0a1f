import type { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import mysql, { type SslOptions } from 'mysql2';
import { cleartextPlugins } from './cleartext';
import { ed25519Plugin } from './ed25519';
import { Wire } from './wire';

export interface LoginOptions {
  /** The database server's name, which TLS checks even through a tunnel. */
  host: string;
  socketPath: string;
  user: string;
  password: string;
  tls: SslOptions | null;
  /** Go on in the clear if the server offers no TLS. */
  tlsOptional: boolean;
  /** The user allows the password to be sent as it is. */
  cleartext: boolean;
  /** The stream is a channel of an SSH connection. */
  tunnelled: boolean;
}

export interface LoggedIn {
  wire: Wire;
  threadId: number;
  /** The TLS version in use, or null. */
  tlsProtocol: string | null;
}

/** The parts of a mysql2 connection that its typings leave out. */
interface DriverConnection {
  stream: Duplex;
  config: { ssl: unknown; clientFlags: number };
  _mariadbExtendedMetadata: boolean;
}

const LOGIN_TIMEOUT_MS = 20_000;
const CLIENT_SSL = 0x800;

/** The form of the protocol that `Wire` reads and writes, stated here so that no default of mysql2 decides it. */
const CAPABILITIES = [
  ...['PROTOCOL_41', 'LONG_FLAG', 'TRANSACTIONS', 'MULTI_RESULTS', 'SESSION_TRACK', 'LOCAL_FILES'],
  ...['SECURE_CONNECTION', 'PLUGIN_AUTH', 'PLUGIN_AUTH_LENENC_CLIENT_DATA', 'CONNECT_ATTRS'],
  // An edit checks that it matched one row, even if it changed none.
  'FOUND_ROWS',
  ...['-COMPRESS', '-CLIENT_QUERY_ATTRIBUTES', '-MULTI_STATEMENTS', '-NO_SCHEMA', '-INTERACTIVE', '-ODBC'],
  // This one would add itself to sql_mode, and so to every routine and trigger that is created.
  '-IGNORE_SPACE',
];
/**
 * DEPRECATE_EOF, OPTIONAL_RESULTSET_METADATA and ZSTD_COMPRESSION, for which mysql2 has no names. Without them and
 * query attributes, MySQL and MariaDB send the same packets.
 */
const UNREADABLE_FORMS = 0x0700_0000;

function offersTls(greeting: Buffer): boolean {
  const capabilities = greeting.indexOf(0, 5) + 14;
  return capabilities + 2 > greeting.length || (greeting.readUInt16LE(capabilities) & CLIENT_SSL) !== 0;
}

/** Has mysql2 negotiate TLS and authenticate, then takes the stream over. */
export function logIn(stream: Duplex, options: LoginOptions): Promise<LoggedIn> {
  // mysql2 gives TLS no name when the host is an IP address; Node then reads this field, or else checks "localhost".
  Object.assign(stream, { _host: options.host });
  const connection = mysql.createConnection({
    stream,
    host: options.host,
    socketPath: options.socketPath || undefined,
    user: options.user,
    password: options.password,
    ssl: options.tls ?? undefined,
    charset: 'UTF8MB4_GENERAL_CI',
    connectTimeout: LOGIN_TIMEOUT_MS,
    flags: CAPABILITIES,
    allowPublicKeyRetrieval: true,
    authPlugins: {
      client_ed25519: ed25519Plugin(options.password),
      ...cleartextPlugins(options.password, options.cleartext, () => options.tunnelled || driver.stream !== stream),
    },
    connectAttributes: { program_name: 'tablesmith' },
  });
  const driver: DriverConnection = connection as unknown as DriverConnection;
  return new Promise((resolve, reject) => {
    const fail = (error: unknown): void => {
      reject(error);
      stream.destroy();
    };
    connection.on('error', fail);
    if (driver.config.clientFlags & UNREADABLE_FORMS) fail(new Error('mysql2 asks for packets that we cannot read'));
    // mysql2 does not notice a stream that is destroyed without an error.
    const closed = (): void => void setImmediate(reject, new Error('the connection was closed'));
    stream.once('close', closed);
    stream.prependOnceListener('data', (greeting: Buffer) => {
      // Another protocol's banner reads as the start of a huge packet, which mysql2 would wait for.
      if (greeting[3]) fail(new Error(`it said "${/^[ -~]{0,40}/.exec(greeting.toString('latin1'))?.[0]}"`));
      else if (options.tlsOptional && !offersTls(greeting)) driver.config.ssl = false;
    });
    connection.once('connect', () => {
      stream.off('close', closed);
      connection.off('error', fail).on('error', () => undefined);
      const secured = driver.stream === stream ? null : (driver.stream as TLSSocket);
      driver.stream.removeAllListeners('data');
      const wire = new Wire(driver.stream, driver._mariadbExtendedMetadata);
      if (secured) stream.on('close', () => wire.destroy(new Error('The other side closed the connection.')));
      resolve({ wire, threadId: connection.threadId, tlsProtocol: secured?.getProtocol() ?? null });
    });
  });
}
