import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { cancelledError } from '@shared/base/error';
import type { SshSettings } from '@shared/connections/profile';
import { hostAndPort } from '@shared/connections/url';
import { forwardingFailed, openSocket, type StageListener, type Transport } from '../../transport';
import type { Destination } from './arguments';
import { type RunContext, SshRun } from './ssh-run';

const GREETING_MS = 20_000;
/** ssh's reason, or its end, comes by another pipe than the closed connection. */
const REASON_MS = 300;

/** ssh accepts a connection before it knows that it can pass it on, so the server's greeting is the proof. */
function greets(stream: Duplex): Promise<boolean> {
  return new Promise((resolve) => {
    const settle = (): void => {
      clearTimeout(timer);
      stream.off('readable', settle).off('close', settle);
      resolve(stream.readableLength > 0);
    };
    const timer = setTimeout(settle, GREETING_MS);
    stream.on('readable', settle).on('close', settle);
  });
}

/** A tunnel through the system's ssh. One login serves every database connection, and is repeated when ssh ends. */
export class SystemTunnel implements Transport {
  readonly #ssh: SshSettings;
  readonly #destination: Destination;
  readonly #context: RunContext;
  readonly #onStage?: StageListener;
  #run: SshRun | undefined;
  #closed = false;

  constructor(ssh: SshSettings, destination: Destination, context: RunContext, onStage?: StageListener) {
    this.#ssh = ssh;
    this.#destination = destination;
    this.#context = context;
    this.#onStage = onStage;
  }

  async open(): Promise<Duplex> {
    if (this.#closed) throw cancelledError();
    const reused = this.#run?.ended === false ? this.#run : undefined;
    const run = reused ?? new SshRun(this.#ssh, this.#destination, this.#context);
    this.#run = run;
    const entrance = await run.ready;
    this.#onStage?.('ssh', `The system's ssh logged in to ${this.#ssh.host}`);
    const { host, port, socketPath } = this.#destination;
    const address = socketPath || hostAndPort(host, port);
    run.refusal = undefined;
    const stream = run.ended ? undefined : await openSocket(entrance, 'tunnel').catch(() => undefined);
    if (stream && (await greets(stream))) {
      this.#onStage?.('tunnel', `The SSH host reaches ${address}`);
      return stream;
    }
    if (stream) stream.destroy();
    else run.end();
    await sleep(REASON_MS);
    // The old ssh turned out to be dead, and nothing has been sent yet.
    if (run.ended && reused) return this.open();
    const reason = run.refusal ?? (run.ended ? 'ssh ended' : 'there was no answer');
    throw forwardingFailed('tunnel', address, reason, reason.startsWith('administratively prohibited'));
  }

  close(): void {
    this.#closed = true;
    this.#run?.end();
  }
}
