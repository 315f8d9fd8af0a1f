import { AppError } from '@shared/base/error';
import { type Profile, type ProfileSettings, SshSettings } from '@shared/connections/profile';
import { isConnectionUrl, parseConnectionUrl, parseSshTarget, parseTlsMode } from '@shared/connections/url';
import { SAMPLE_DATABASE, SANDBOX_ID } from '@shared/contract/app';
import { type Command, Option } from 'commander';
import type { App } from '../../connections/app';

export interface DatabaseOptions {
  ssh?: string;
  systemSsh?: boolean;
  sshKey?: string;
  sshConfig?: string;
  knownHosts?: string;
  tls?: string;
  tlsCa?: string;
  tlsCert?: string;
  tlsKey?: string;
  readOnly?: boolean;
  passwordFile?: string;
  passwordCommand?: string;
  cleartext?: boolean;
  pipelining?: boolean;
}

export interface ResolvedDatabase {
  connectionId: string;
  /** Undefined when the argument names none. */
  database: string | undefined;
}

type HasApp = { app(): Promise<App> };

export function addDatabaseOptions(command: Command): Command {
  return command
    .option('--password-file <file>', 'read the password from a file (or set TABLESMITH_PASSWORD)')
    .addOption(
      new Option('--password-command <command>', 'run this for the password, at each login').conflicts('passwordFile'),
    )
    .option('--cleartext', 'allow cleartext login (IAM, PAM, LDAP), over TLS or a tunnel only')
    .option('--no-pipelining', 'send one command at a time, as some proxies need')
    .option('--read-only', 'send only statements that read')
    .option('--ssh <[user@]host[:port]>', 'connect through an SSH tunnel; the host may be an ssh config alias')
    .option('--system-ssh', "make the tunnel with the system's ssh: certificates, security keys, Kerberos")
    .option('--ssh-key <file>', 'the private key for the tunnel')
    .option('--ssh-config <file>', 'use this instead of ~/.ssh/config')
    .option('--known-hosts <file>', 'use this instead of ~/.ssh/known_hosts')
    .option('--tls <mode>', 'off, preferred, required, verify-ca or verify-identity')
    .option('--tls-ca <file>', 'the certificate authority to trust')
    .option('--tls-cert <file>', 'the client certificate')
    .option('--tls-key <file>', "the client certificate's key");
}

/** Whether `text` is a URL or names a connection, and so is not a path. */
export async function isDatabaseArgument(cli: HasApp, text: string): Promise<boolean> {
  if (isConnectionUrl(text)) return true;
  const app = await cli.app();
  return (await namesSandbox(app, text)) || (await findNamed(app, text)) !== undefined;
}

/** A saved connection of that name comes first. */
async function namesSandbox(app: App, text: string): Promise<boolean> {
  return (
    /^sandbox(?:\/[^/.]+)?$/.test(text) && !(await app.connections.saved.read()).some(({ name }) => name === SANDBOX_ID)
  );
}

/** Reads a DB argument: a URL, a connection's name or `sandbox`, or `name/database`. It does not connect. */
export async function resolveDatabase(cli: HasApp, text: string, options: DatabaseOptions): Promise<ResolvedDatabase> {
  const app = await cli.app();
  if (await namesSandbox(app, text)) await app.sandbox.start();
  const url = isConnectionUrl(text) ? parseConnectionUrl(text) : undefined;
  const named = url ? undefined : await findNamed(app, text);
  const base = url?.settings ?? named;
  if (!base) throw await unknownConnection(app);
  const given = named ? app.connections.givenSecrets(named.id) : {};
  const password = url?.password ?? given.password ?? (await suppliedPassword(options));
  // The options of a command that names two databases are about the real one.
  const settings = withOptions(base, named?.id === SANDBOX_ID ? { readOnly: options.readOnly } : options);
  const connectionId = app.connections.addTransient(settings, {
    secrets: { password },
    savedAs: named?.id,
  });
  return { connectionId, database: base.database || undefined };
}

async function findNamed(app: App, text: string): Promise<Profile | undefined> {
  const all = await app.connections.list();
  const slash = text.lastIndexOf('/');
  const candidates = slash > 0 ? [[text], [text.slice(0, slash), text.slice(slash + 1)]] : [[text]];
  for (const [name, database] of candidates) {
    const found = all.find((connection) => connection.name === name || connection.id === name);
    if (!found) continue;
    const profile = await app.connections.profile(found.id);
    return { ...profile, database: database ?? (found.id === SANDBOX_ID ? SAMPLE_DATABASE : profile.database) };
  }
  return undefined;
}

/** The argument is not repeated, because a mistyped URL may hold a password. */
async function unknownConnection(app: App): Promise<AppError> {
  const names = (await app.connections.saved.read()).map(({ name }) => name);
  const saved = names.length > 0 ? ` Saved connections: ${names.join(', ')}.` : '';
  return new AppError('unknown-connection', 'The database argument is neither a URL nor a saved connection.', {
    hint: `Write it as mysql://user@host:3306/database, NAME or NAME/database.${saved}`,
  });
}

async function suppliedPassword({ passwordFile }: DatabaseOptions): Promise<string | undefined> {
  if (!passwordFile) return process.env.TABLESMITH_PASSWORD;
  const [{ decodeText }, { readFile }] = await Promise.all([
    import('../../core/text-file'),
    import('node:fs/promises'),
  ]);
  return decodeText(await readFile(passwordFile), { name: passwordFile }).text.split(/[\r\n]/)[0];
}

function withOptions(base: ProfileSettings, options: DatabaseOptions): ProfileSettings {
  const { tls } = base;
  const impliedMode = options.tlsCa && !tls.mode.startsWith('verify') ? 'verify-ca' : tls.mode;
  return {
    ...base,
    readOnly: base.readOnly || Boolean(options.readOnly),
    pipelining: options.pipelining === false ? false : base.pipelining,
    cleartext: options.cleartext ?? base.cleartext,
    passwordCommand: options.passwordFile ? undefined : (options.passwordCommand ?? base.passwordCommand),
    ssh: sshSettings(base.ssh, options),
    tls: {
      mode: options.tls ? parseTlsMode(options.tls) : impliedMode,
      caFile: options.tlsCa ?? tls.caFile,
      certFile: options.tlsCert ?? tls.certFile,
      keyFile: options.tlsKey ?? tls.keyFile,
    },
  };
}

function sshSettings(saved: SshSettings | null, options: DatabaseOptions): SshSettings | null {
  const ssh = options.ssh ? SshSettings.parse(parseSshTarget(options.ssh)) : saved;
  if (!ssh && (options.sshKey || options.systemSsh)) {
    const flag = options.sshKey ? '--ssh-key' : '--system-ssh';
    // Going on without the tunnel could reach a local server of the same address instead.
    throw new AppError('bad-input', `${flag} was given, but no SSH host.`, { hint: 'Add --ssh [user@]host[:port].' });
  }
  if (!ssh) return null;
  return {
    ...ssh,
    ...(options.systemSsh && { system: true }),
    ...(options.sshKey && { auth: 'key', keyFile: options.sshKey }),
    configFile: options.sshConfig ?? ssh.configFile,
    knownHostsFile: options.knownHosts ?? ssh.knownHostsFile,
  };
}
