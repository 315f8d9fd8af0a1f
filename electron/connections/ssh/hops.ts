import { homedir, hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import type { SshSettings } from '@shared/connections/profile';
import { parseSshTarget } from '@shared/connections/url';
import { exists } from '../../core/files';
import { warnUser } from '../../core/notices';
import { resolveUserPath } from '../../core/paths';
import { stageError } from '../transport';
import { type Directive, readConfigFile } from './config-file';
import { lookUpHost } from './config-lookup';

/** One SSH host on the way to the database, with the ssh config applied. */
export interface Hop {
  host: string;
  port: number;
  user: string;
  /** The profile's own host, which its saved secrets are for; not a jump host. */
  final: boolean;
  auth: SshSettings['auth'];
  /** The key that the profile names. Unlike `identityFiles`, it has to be there. */
  keyFile: string | null;
  identityFiles: string[];
  identitiesOnly: boolean;
  agents: string[];
  proxyCommand: string | null;
  hostKeyAlias: string | null;
  strictHostKeys: boolean;
  knownHostsFiles: string[];
  /** The file that the profile names, which also receives new keys. */
  chosenKnownHosts: string | null;
}

type Target = Pick<SshSettings, 'host' | 'port' | 'user'>;

const MOST_HOPS = 10;
const DEFAULT_KEYS = ['~/.ssh/id_ed25519', '~/.ssh/id_ecdsa', '~/.ssh/id_rsa'];
const WINDOWS_AGENTS = ['\\\\.\\pipe\\openssh-ssh-agent', 'pageant'];

function systemFolder(): string {
  return process.platform === 'win32' ? join(process.env.PROGRAMDATA ?? 'C:\\ProgramData', 'ssh') : '/etc/ssh';
}

export async function existingConfig(configFile: string): Promise<string> {
  const path = resolveUserPath(configFile);
  if (await exists(path)) return path;
  throw stageError('ssh', 'bad-ssh-config', `The ssh config ${path} does not exist.`, 'Check the path.');
}

/** As with `ssh -F`, a named file replaces both the user's and the system's. */
export async function loadSshConfig(configFile: string): Promise<Directive[]> {
  const userFolder = join(homedir(), '.ssh');
  if (configFile) return readConfigFile(await existingConfig(configFile), userFolder);
  const own = await readConfigFile(join(userFolder, 'config'), userFolder);
  const system = await readConfigFile(join(systemFolder(), 'ssh_config'), systemFolder());
  // The user's last Host block must not swallow the system's opening lines.
  return [{ keyword: 'include', args: [], rest: '', file: '', line: 0, included: [own, system] }];
}

/** The names that can be typed as a host: those of Host lines without wildcards. */
export function configAliases(config: readonly Directive[]): string[] {
  return config.flatMap(({ keyword, args, included }) =>
    keyword === 'host' ? args.filter((name) => !/[*?!]/.test(name)) : included.flatMap(configAliases),
  );
}

/** The agents to try, given the profile's or the config's choice. */
export function agentSockets(chosen: string | undefined, os: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  if (chosen === 'none') return [];
  if (chosen && chosen !== 'SSH_AUTH_SOCK') {
    const socket = /^\$\w+$/.test(chosen) ? env[chosen.slice(1)] : chosen;
    return socket ? [socket.startsWith('~') ? resolveUserPath(socket) : socket] : [];
  }
  return [...(env.SSH_AUTH_SOCK ? [env.SSH_AUTH_SOCK] : []), ...(os === 'win32' ? WINDOWS_AGENTS : [])];
}

function expandTokens(text: string, tokens: Record<string, string>): string {
  return text.replace(/%(.)/g, (whole, letter: string) => tokens[letter] ?? whole);
}

function expandVariables(text: string): string {
  return text.replace(/\$\{(\w+)\}/g, (whole, name: string) => process.env[name] ?? whole);
}

/** Names go into a shell command as they are, so they may hold nothing that a shell would act on. */
function assertPlainNames(...names: string[]): void {
  const odd = names.find((name) => !/^(?!-)[\p{L}\p{N}_.:@+=/-]+$/u.test(name));
  if (odd === undefined) return;
  const message = `"${odd}" has characters that cannot be passed to a ProxyCommand.`;
  throw stageError('ssh', 'bad-ssh-host', message, 'Check the SSH host and user.');
}

function resolveHop(config: Directive[], target: Target, ssh: SshSettings, final: boolean): { hop: Hop; jump: string } {
  const localUser = userInfo().username;
  const { settings, identityFiles, undecided } = lookUpHost(config, target.host, target.user, localUser);
  for (const { file, line } of undecided) {
    warnUser(
      `The Match block in ${file}, line ${line}, was skipped: Tablesmith does not evaluate its condition. The system's ssh does.`,
    );
  }
  const value = (keyword: string): string | undefined => settings.get(keyword)?.args[0];
  const isOn = (keyword: string): boolean => /^(?:yes|true)$/i.test(value(keyword) ?? '');
  if (isOn('canonicalizehostname')) warnUser('CanonicalizeHostname is not supported. Give the SSH host in full.');
  const host = expandTokens(value('hostname') ?? '%h', { h: target.host, '%': '%' });
  const port = target.port ?? Number(value('port') ?? 22);
  if (!Number.isInteger(port) || port < 1 || port > 65535) {
    throw stageError('ssh', 'bad-ssh-config', `The Port for ${target.host} is not a port.`, 'Correct your ssh config.');
  }
  const user = target.user || value('user') || localUser;
  const tokens = {
    '%': '%',
    h: host,
    n: target.host,
    p: String(port),
    r: user,
    u: localUser,
    d: homedir(),
    l: hostname(),
  };
  const expand = (text: string): string => expandTokens(expandVariables(text), tokens);
  const path = (text: string): string => resolveUserPath(expand(text));
  const files = (keyword: string, usual: string[]): string[] =>
    (settings.get(keyword)?.args ?? usual).filter((file) => !/^(?:none|\/dev\/null|nul)$/i.test(file)).map(path);

  const jump = (final && ssh.jump) || (value('proxyjump') ?? 'none');
  const command = jump === 'none' ? (settings.get('proxycommand')?.rest ?? 'none') : 'none';
  if (command !== 'none') assertPlainNames(target.host, host, user);
  const chosenKnownHosts = ssh.knownHostsFile ? resolveUserPath(ssh.knownHostsFile) : null;
  const agent = ssh.agentSocket || value('identityagent');
  const hop: Hop = {
    host,
    port,
    user,
    final,
    auth: final ? ssh.auth : 'auto',
    keyFile: ssh.keyFile ? resolveUserPath(ssh.keyFile) : null,
    identityFiles: (identityFiles.length > 0 || ssh.keyFile ? identityFiles : DEFAULT_KEYS).map(path),
    identitiesOnly: isOn('identitiesonly'),
    agents: agentSockets(agent && expand(agent), process.platform, process.env),
    proxyCommand: command === 'none' ? null : expandTokens(command, tokens),
    hostKeyAlias: value('hostkeyalias')?.toLowerCase() ?? null,
    strictHostKeys: isOn('stricthostkeychecking'),
    knownHostsFiles: [
      ...(chosenKnownHosts ? [] : files('userknownhostsfile', ['~/.ssh/known_hosts', '~/.ssh/known_hosts2'])),
      ...files('globalknownhostsfile', [join(systemFolder(), 'ssh_known_hosts')]),
    ],
    chosenKnownHosts,
  };
  return { hop, jump: expandTokens(jump, tokens) };
}

/** The host field may hold a user and a port too. */
export function typedTarget(ssh: SshSettings): Target {
  const typed = /@|^[^:]+:\d+$/.test(ssh.host) ? parseSshTarget(ssh.host) : { ...ssh, port: null, user: '' };
  return { host: typed.host, port: ssh.port ?? typed.port, user: ssh.user || typed.user };
}

/** Every host to log in to, nearest first. */
export async function resolveHops(ssh: SshSettings): Promise<Hop[]> {
  const config = await loadSshConfig(ssh.configFile);
  let target = typedTarget(ssh);
  const hops: Hop[] = [];
  let before: Target[] = [];
  while (hops.length < MOST_HOPS) {
    const { hop, jump } = resolveHop(config, target, ssh, hops.length === 0);
    // In a list of jumps, only the first is reached by its own config; each of the others, through the one before.
    hops.unshift(before.length > 0 ? { ...hop, proxyCommand: null } : hop);
    if (before.length === 0 && jump !== 'none') before = jump.split(',').map(parseSshTarget);
    const next = before.pop();
    if (!next) return hops;
    target = next;
  }
  const message = `The way to ${ssh.host} has more than ${MOST_HOPS} hops.`;
  throw stageError('ssh', 'bad-ssh-config', message, 'Check whether a ProxyJump in your ssh config applies to itself.');
}
