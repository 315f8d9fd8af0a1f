import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { hasErrorCode } from '@main/core/files';
import { findProgram } from '@main/core/programs';
import { tempDir } from './temp';

/** Writes a key pair to `path` and `path.pub`, and returns the public key's line. */
export function makeKey(path: string, { type = 'ed25519', passphrase = '', format = '' } = {}) {
  const options = [...(type === 'rsa' ? ['-b', '2048'] : []), ...(format ? ['-m', format] : ['-a', '2'])];
  execFileSync('ssh-keygen', ['-q', '-t', type, '-N', passphrase, '-C', '', '-f', path, ...options]);
  return readFileSync(`${path}.pub`, 'utf8').trim();
}

/** pam_wrapper lets a real sshd check passwords against a file of ours, so that no system account is needed. */
export const pamWrapperDir = ['/usr/lib64', ...readdirSync('/usr/lib').map((name) => join('/usr/lib', name))].find(
  (folder) => existsSync(join(folder, 'pam_wrapper', 'pam_matrix.so')),
);

function pamEnvironment(folder: string, user: string, password: string) {
  const services = join(folder, 'pam');
  mkdirSync(services);
  writeFileSync(join(folder, 'passwords'), `${user}:${password}:sshd\n`);
  const matrix = `${pamWrapperDir}/pam_wrapper/pam_matrix.so [passdb=${join(folder, 'passwords')}]`;
  const rules = [`auth required ${matrix}`, 'account required pam_permit.so', 'session required pam_permit.so'];
  writeFileSync(join(services, 'sshd'), `${rules.join('\n')}\n`);
  return { LD_PRELOAD: join(pamWrapperDir!, 'libpam_wrapper.so'), PAM_WRAPPER: '1', PAM_WRAPPER_SERVICE_DIR: services };
}

/**
 * `await using sshd = await startSshd()`: OpenSSH on loopback, which lets the current user in with `keyFile`.
 * It runs as under inetd, one process for each connection, so that a test can count and kill them.
 * `config` lines override the defaults. `password` needs `pamWrapperDir`.
 */
export async function startSshd({ config = [] as string[], hostKeyTypes = ['ed25519'], password = '' } = {}) {
  const dir = tempDir();
  const user = userInfo().username;
  // As root, sshd insists on this folder.
  if (userInfo().uid === 0) mkdirSync('/run/sshd', { recursive: true });
  const hostKeys = hostKeyTypes.map((type) => makeKey(dir.join(`host_${type}`), { type }));
  const authorise = (publicKey: string) => appendFileSync(dir.join('authorized_keys'), `${publicKey}\n`);
  authorise(makeKey(dir.join('id')));
  const byPassword = password ? 'yes' : 'no';
  const settings = [
    ...config,
    ...hostKeyTypes.map((type) => `HostKey "${dir.join(`host_${type}`)}"`),
    `AuthorizedKeysFile "${dir.join('authorized_keys')}"`,
    `UsePAM ${byPassword}`,
    `PasswordAuthentication ${byPassword}`,
    'KbdInteractiveAuthentication no',
    'PermitRootLogin yes',
    'StrictModes no',
  ];
  writeFileSync(dir.join('sshd_config'), `${settings.join('\n')}\n`);
  writeFileSync(dir.join('ssh_config'), '');
  const env = password ? pamEnvironment(dir.path, user, password) : {};

  const children = new Set<ChildProcess>();
  let accepted = 0;
  const server = createServer({ pauseOnConnect: true }, (socket) => {
    const args = ['-i', '-f', dir.join('sshd_config'), '-E', dir.join('log')];
    const child = spawn(findProgram('sshd')!, args, { stdio: [socket, socket, 'ignore'], detached: true, env });
    socket.destroy();
    accepted++;
    children.add(child.once('exit', () => children.delete(child)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const knownHostsLines = hostKeys.map((key) => `[127.0.0.1]:${port} ${key}`);
  writeFileSync(dir.join('known_hosts'), `${knownHostsLines.join('\n')}\n`);

  function signal(name: NodeJS.Signals) {
    for (const child of children) {
      try {
        process.kill(-child.pid!, name);
      } catch (error) {
        if (!hasErrorCode(error, 'ESRCH')) throw error;
      }
    }
  }
  async function kill() {
    server.close();
    const exits = [...children].map((child) => once(child, 'exit'));
    signal('SIGKILL');
    await Promise.all(exits);
  }
  const files = {
    keyFile: dir.join('id'),
    configFile: dir.join('ssh_config'),
    knownHostsFile: dir.join('known_hosts'),
  };
  return {
    host: '127.0.0.1',
    port,
    user,
    ...files,
    hostKeys,
    knownHostsLines,
    /** A profile's `ssh`, with the host key already known. */
    settings: { host: '127.0.0.1', port, user, auth: 'key' as const, ...files },
    /** The same for the command line. */
    cliArgs: [
      ...['--ssh', `${user}@127.0.0.1:${port}`, '--ssh-key', files.keyFile],
      ...['--ssh-config', files.configFile, '--known-hosts', files.knownHostsFile],
    ],
    authorise,
    connectionCount: () => accepted,
    log: () => readFileSync(dir.join('log'), 'utf8'),
    /** Its connections go silent without closing, as they do while a laptop sleeps. */
    freeze: () => signal('SIGSTOP'),
    kill,
    restart: () => once(server.listen(port, '127.0.0.1'), 'listening'),
    async [Symbol.asyncDispose]() {
      await kill();
      dir[Symbol.dispose]();
    },
  };
}

export type Sshd = Awaited<ReturnType<typeof startSshd>>;
