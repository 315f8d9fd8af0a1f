import type { ProfileSettings, SshSettings } from '@shared/connections/profile';
import { hostAndPort, parseSshTarget } from '@shared/connections/url';
import { resolveUserPath } from '../../../core/paths';
import { stageError } from '../../transport';
import { typedTarget } from '../hops';

export type Destination = Pick<ProfileSettings, 'host' | 'port' | 'socketPath'>;

/** Where ssh listens for us: a socket in a private folder, or on Windows a loopback port. */
export type Entrance = { path: string } | { host: string; port: number };

/** ssh puts names into the shell commands of a config, and reads its own syntax in a forwarding. */
const PLAIN = {
  host: /^(?!-)[\p{L}\p{N}_.:+=-]+$/u,
  user: /^(?!-)[\p{L}\p{N}_.@+=/-]+$/u,
  socket: /^\/[^\p{Cc}:[\]\\%$]+$/u,
  file: /^(?!.*\$\{)[^\p{Cc}"\\]+$/u,
};

/** These outrank the config, which might otherwise leave a process behind or share another's. */
const FIXED_OPTIONS = [
  'ControlMaster=no',
  'ControlPath=none',
  'ControlPersist=no',
  'ClearAllForwardings=no',
  'ExitOnForwardFailure=no',
  'PermitLocalCommand=no',
  'ServerAliveInterval=15',
  'ServerAliveCountMax=3',
];

function plain(kind: keyof typeof PLAIN, what: string, text: string): string {
  if (PLAIN[kind].test(text)) return text;
  const hint =
    kind === 'socket'
      ? 'Give its full path, or connect by TCP.'
      : 'Correct it, or give it in your ssh config and connect by the alias.';
  throw stageError('ssh', 'bad-ssh-host', `The ${what} "${text}" cannot be passed to ssh.`, hint);
}

function fileOption(keyword: string, what: string, path: string): string {
  const full = process.platform === 'win32' ? resolveUserPath(path).replaceAll('\\', '/') : resolveUserPath(path);
  return `${keyword}="${plain('file', what, full).replaceAll('%', '%%')}"`;
}

function loginOptions({ auth, keyFile, agentSocket }: SshSettings): string[] {
  if (auth === 'password') return ['PreferredAuthentications=keyboard-interactive,password'];
  // A Windows pipe cannot be quoted as an option, so the chosen agent is named in the environment.
  if (auth === 'agent') return agentSocket ? ['IdentityAgent=SSH_AUTH_SOCK'] : [];
  const key = keyFile ? [fileOption('IdentityFile', 'key file', keyFile)] : [];
  return auth === 'key' ? [...key, 'IdentitiesOnly=yes'] : key;
}

function jumpHost(text: string): string {
  const { user, host, port } = parseSshTarget(text);
  const name = plain('host', 'jump host', host);
  const address = port === null && !name.includes(':') ? name : hostAndPort(name, port ?? 22);
  return user ? `${plain('user', 'jump user', user)}@${address}` : address;
}

function forwarding(from: Entrance, { host, port, socketPath }: Destination): string {
  const target = socketPath
    ? plain('socket', 'socket', socketPath)
    : `[${plain('host', 'database host', host.replace(/^\[(.*)\]$/, '$1'))}]:${port}`;
  return `${'path' in from ? from.path : `${from.host}:${from.port}`}:${target}`;
}

/** `-v` is there because its lines tell how far ssh has come. They hold no secret. */
export function sshArguments(ssh: SshSettings, from: Entrance, to: Destination, modern: boolean): string[] {
  const { host, port, user } = typedTarget(ssh);
  const options = [
    ...FIXED_OPTIONS,
    ...(modern ? ['ForkAfterAuthentication=no'] : []),
    ...loginOptions(ssh),
    ...(ssh.knownHostsFile ? [fileOption('UserKnownHostsFile', 'known hosts file', ssh.knownHostsFile)] : []),
  ];
  return [
    ...['-v', '-N', '-T', '-L', forwarding(from, to)],
    ...options.flatMap((option) => ['-o', option]),
    ...(ssh.configFile ? ['-F', resolveUserPath(ssh.configFile)] : []),
    ...(ssh.jump ? ['-J', ssh.jump === 'none' ? 'none' : ssh.jump.split(',').map(jumpHost).join()] : []),
    ...(port === null ? [] : ['-p', String(port)]),
    ...(user ? ['-l', plain('user', 'SSH user', user)] : []),
    ...['--', plain('host', 'SSH host', host)],
  ];
}
