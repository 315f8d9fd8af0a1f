import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { cancelledError } from '@shared/base/error';
import type { SshSettings } from '@shared/connections/profile';
import { stageError } from '../../transport';
import type { Destination, Entrance } from './arguments';
import type { Prompt } from './askpass';
import { explainExit, isComplaint } from './failures';
import { type PromptContext, Prompts } from './prompts';
import { findSsh, type SshProcess, startSsh } from './ssh-process';

const CONNECT_MS = 15_000;
/** A ProxyCommand may be waiting for a login in a browser, or a key for a touch. */
const SILENCE_MS = 120_000;
const LAST_WORDS_MS = 200;
const KEPT_LINES = 60;

export interface RunContext extends PromptContext {
  /** Listen on a loopback port, as on Windows. */
  byPort?: boolean;
}

/** One run of ssh, from its start to its end, followed through what it prints. */
export class SshRun {
  /** Where to connect, once ssh has logged in and listens. */
  readonly ready: Promise<Entrance>;
  /** The last thing that the SSH host said when it could not reach the database. */
  refusal: string | undefined;
  ended = false;
  readonly #ssh: SshSettings;
  readonly #complaints: string[] = [];
  #settle!: { resolve(entrance: Entrance): void; reject(error: unknown): void };
  #process: SshProcess | undefined;
  #prompts: Prompts | undefined;
  #phase: 'logging-in' | 'listening' | 'open' = 'logging-in';
  #proxied = false;
  #asking = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(ssh: SshSettings, destination: Destination, context: RunContext) {
    this.#ssh = ssh;
    this.ready = new Promise<Entrance>((resolve, reject) => {
      this.#settle = { resolve, reject };
    }).then(async (entrance) => {
      await this.#prompts?.succeeded();
      return entrance;
    });
    this.#start(destination, context).catch((error: unknown) => this.end(error));
  }

  end(reason: unknown = cancelledError()): void {
    if (this.ended) return;
    this.ended = true;
    clearTimeout(this.#timer);
    this.#settle.reject(reason);
    this.#process?.stop();
  }

  async #start(destination: Destination, context: RunContext): Promise<void> {
    const program = await findSsh();
    if (this.ended) return;
    this.#prompts = new Prompts(this.#ssh, context, program.modern);
    const running = await startSsh(program, this.#ssh, destination, (prompt) => this.#answer(prompt), context.byPort);
    const { child, askpass, entrance } = running;
    child.on('error', (error) => this.#fail(error.message));
    if (this.ended) return running.stop();
    this.#process = running;
    // A ProxyCommand that outlives ssh holds its standard error open.
    child.once('exit', () => setTimeout(() => this.#fail(), LAST_WORDS_MS).unref()).once('close', () => this.#fail());
    createInterface({ input: child.stderr as Readable }).on('line', (line) => {
      if (!this.ended && !askpass.takes(line)) this.#read(line, entrance);
    });
    this.#expectWordWithin(SILENCE_MS);
  }

  #read(line: string, entrance: Entrance): void {
    if (this.#phase === 'open') {
      this.refusal = /^channel \d+: open failed: (.*)/.exec(line)?.[1] ?? this.refusal;
      return;
    }
    if (isComplaint(line)) this.#note(line);
    this.#expectWordWithin(line.startsWith('debug1: Connecting to ') ? CONNECT_MS : SILENCE_MS);
    const own = 'path' in entrance ? `path ${entrance.path}` : `${entrance.host} port ${entrance.port}`;
    const lost =
      'path' in entrance ? `cannot bind to path ${entrance.path}` : `cannot listen to port: ${entrance.port}`;
    if (/^debug1: (?:Executing proxy|Setting implicit ProxyCommand)/.test(line)) this.#proxied = true;
    // Whoever has the port instead must not be sent the database's password.
    else if (line.includes(lost) || line.startsWith('Port forwarding is disabled')) this.#fail();
    else if (line === `debug1: Local forwarding listening on ${own}.`) this.#phase = 'listening';
    else if (this.#phase === 'listening' && line.startsWith('debug1: Entering interactive session')) {
      this.#phase = 'open';
      clearTimeout(this.#timer);
      this.#settle.resolve(entrance);
    }
  }

  #note(complaint: string): void {
    // ssh knows the config by the name of our link to it.
    const { configFile } = this.#ssh;
    this.#complaints.push(complaint.replace(/\S*\/tablesmith-ssh-\w+\/config\b/, () => configFile));
    if (this.#complaints.length > KEPT_LINES) this.#complaints.shift();
  }

  async #answer(prompt: Prompt): Promise<string | null> {
    const fromJumpHost = prompt.askerPid === null ? this.#proxied : prompt.askerPid !== this.#process?.child.pid;
    this.#asking++;
    try {
      return (await this.#prompts?.answer(prompt, fromJumpHost)) ?? null;
    } catch (error) {
      this.end(error);
      // A jump host's ssh lives a moment longer, and would send a refusal as an empty password.
      return new Promise((resolve) => setTimeout(resolve, CONNECT_MS, null).unref());
    } finally {
      this.#asking--;
      this.#expectWordWithin(SILENCE_MS);
    }
  }

  /** Time spent waiting for the user does not count. */
  #expectWordWithin(ms: number): void {
    clearTimeout(this.#timer);
    if (this.ended || this.#phase === 'open') return;
    this.#timer = setTimeout(() => {
      if (this.#asking > 0) return;
      const message = `ssh got no answer from ${this.#ssh.host}. ${this.#complaints.at(-1) ?? ''}`.trim();
      this.end(stageError('ssh', 'unreachable', message, 'Check the network, the VPN, and that this is an SSH port.'));
    }, ms);
  }

  #fail(...more: string[]): void {
    this.end(explainExit(this.#ssh.host, [...this.#complaints, ...more], this.#prompts?.lockedKey));
  }
}
