import type { Duplex } from 'node:stream';
import { AppError, toErrorInfo } from '@shared/base/error';
import type { ProfileSettings, SshSettings } from '@shared/connections/profile';
import { hostAndPort } from '@shared/connections/url';
import type { Stage } from '@shared/contract/connections';
import ssh2, { type Client, type ClientChannel } from 'ssh2';
import { warnUser } from '../../core/notices';
import { forwardingFailed, openSocket, type StageListener, stageError, type Transport } from '../transport';
import { Authentication, type SshContext } from './authentication';
import { type Hop, resolveHops } from './hops';
import { type HostTrust, hostTrust } from './host-trust';
import { openProxyCommand } from './proxy-command';

const KEEPALIVE_MS = 15_000;
const KEEPALIVE_MISSES = 3;
const SILENCE_MS = 15_000;
const PROHIBITED = 1;

type Destination = Pick<ProfileSettings, 'host' | 'port'> & { socketPath?: string };

/** Logs in to one host over `stream`. Time spent waiting for the user does not count as the server's silence. */
async function logInToHop(hop: Hop, stream: Duplex, trust: HostTrust, context: SshContext): Promise<Client> {
  const client = new ssh2.Client();
  const { promise, resolve, reject } = deferred();
  const authentication = new Authentication(hop, context, reject);
  const attempts = authentication.attempts();
  const broken = (reason: string): AppError => {
    const message = `The SSH connection to ${hostAndPort(hop.host, hop.port)} failed: ${reason}`;
    return stageError(
      'ssh',
      'ssh-failed',
      message,
      'Check that this is an SSH port, and try "ssh -v" to the same host.',
    );
  };
  const silence = setTimeout(() => reject(broken('it did not answer.')), SILENCE_MS);
  client.on('error', (error) => {
    // ssh2 goes on to the next key after an agent fails to sign.
    if (error.level === 'agent') return;
    reject(/too many authentication/i.test(error.message) ? authentication.failure() : broken(error.message));
    stream.destroy();
  });
  client.once('close', () => reject(broken('the server closed it.'))).once('ready', resolve);
  client.once('handshake', () => {
    trust
      .remember()
      .catch((error: unknown) => warnUser(`The host key could not be saved. ${toErrorInfo(error).message}`));
  });
  client.connect({
    sock: stream,
    username: hop.user,
    readyTimeout: 0,
    keepaliveInterval: KEEPALIVE_MS,
    keepaliveCountMax: KEEPALIVE_MISSES,
    algorithms: { serverHostKey: trust.algorithms },
    hostVerifier: (key: Buffer, decide: (trusted: boolean) => void): void => {
      clearTimeout(silence);
      trust.verify(key).then(
        () => decide(true),
        (error: unknown) => {
          reject(error);
          decide(false);
        },
      );
    },
    authHandler: (allowed, partial, offer): void => {
      authentication.allowed = allowed ?? [];
      authentication.partial = Boolean(partial);
      attempts
        .next()
        .then(({ value }) => value && offer(value))
        .catch(reject);
    },
  });
  try {
    await promise;
    await authentication.succeeded();
    return client;
  } finally {
    clearTimeout(silence);
  }
}

function deferred(): { promise: Promise<void>; resolve(): void; reject(error: unknown): void } {
  let settle!: { resolve(): void; reject(error: unknown): void };
  const promise = new Promise<void>((resolve, reject) => {
    settle = { resolve, reject };
  });
  return { promise, ...settle };
}

/** `onSilence` is called when the SSH server does not answer, as after sleep. */
function forward(client: Client, to: Destination, stage: Stage, onSilence: () => void): Promise<Duplex> {
  return new Promise((resolve, reject) => {
    const fail = (error: Error & { reason?: number }): void => {
      const address = to.socketPath || hostAndPort(to.host, to.port);
      const reason = error.message.replace(/^\(SSH\) Channel open failure: /, '');
      reject(forwardingFailed(stage, address, reason, error.reason === PROHIBITED));
    };
    const timer = setTimeout(() => {
      fail(new Error('there was no answer'));
      onSilence();
    }, SILENCE_MS);
    const opened = (error: Error | undefined, channel: ClientChannel): void => {
      clearTimeout(timer);
      if (error) fail(error);
      else resolve(channel.on('error', () => undefined));
    };
    try {
      if (to.socketPath) client.openssh_forwardOutStreamLocal(to.socketPath, opened);
      else client.forwardOut('127.0.0.1', 0, to.host, to.port, opened);
    } catch (error) {
      clearTimeout(timer);
      fail(error as Error);
    }
  });
}

interface Chain {
  last: Client;
  close(): void;
}

/** One SSH connection, or chain of them, with a channel for each database connection. No local port is opened. */
export class SshTunnel implements Transport {
  readonly #ssh: SshSettings;
  readonly #destination: Destination;
  readonly #context: SshContext;
  readonly #onStage?: StageListener;
  #chain: Promise<Chain> | undefined;
  #closed = false;
  #closeChain: (() => void) | undefined;

  constructor(ssh: SshSettings, destination: Destination, context: SshContext, onStage?: StageListener) {
    this.#ssh = ssh;
    this.#destination = destination;
    this.#context = context;
    this.#onStage = onStage;
  }

  async open(): Promise<Duplex> {
    const reused = this.#chain;
    const chain = reused ?? this.#connect();
    this.#chain = chain;
    const { last, close } = await chain;
    const { host, port, socketPath } = this.#destination;
    const channel = await forward(last, this.#destination, 'tunnel', close).catch((error: unknown) => {
      // The old SSH connection turned out to be dead, and nothing has been sent yet.
      if (reused && this.#chain !== chain && !this.#closed) return this.open();
      throw error;
    });
    this.#onStage?.('tunnel', `The SSH host reaches ${socketPath || hostAndPort(host, port)}`);
    return channel;
  }

  close(): void {
    this.#closed = true;
    this.#closeChain?.();
  }

  async #connect(): Promise<Chain> {
    const streams: Duplex[] = [];
    let closed = false;
    // Each hop runs inside the one before, so they stand and fall together.
    const close = (): void => {
      if (!closed) this.#chain = undefined;
      closed = true;
      for (const stream of streams.splice(0)) stream.destroy();
    };
    this.#closeChain = close;
    try {
      const hops = await resolveHops(this.#ssh);
      let client: Client | undefined;
      for (const hop of hops) {
        // Read first: a stream that ended while files were being read would go unnoticed.
        const trust = await hostTrust(hop, this.#context.platform);
        const stream = client ? await forward(client, hop, 'ssh', close) : await this.#reach(hop);
        streams.push(stream);
        if (closed) throw new AppError('disconnected', 'The tunnel was closed.');
        client = await logInToHop(hop, stream, trust, this.#context);
        client.once('end', close).once('close', close);
      }
      this.#onStage?.('ssh', `Logged in to ${hops.map(({ user, host }) => `${user}@${host}`).join(', then ')}`);
      return { last: client as Client, close };
    } catch (error) {
      close();
      throw error;
    }
  }

  #reach({ host, port, proxyCommand }: Hop): Promise<Duplex> {
    if (!proxyCommand) return openSocket({ host, port }, 'ssh', this.#onStage);
    return openProxyCommand(proxyCommand, this.#context.platform);
  }
}
