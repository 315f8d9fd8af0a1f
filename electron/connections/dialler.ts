import { setMaxListeners } from 'node:events';
import { userInfo } from 'node:os';
import type { Duplex } from 'node:stream';
import { AppError, cancelledError, toErrorInfo } from '@shared/base/error';
import type { ProfileSettings } from '@shared/connections/profile';
import { describeAddress } from '@shared/connections/url';
import type { SslOptions } from 'mysql2';
import { unlessAborted } from '../core/abort';
import { warnUser } from '../core/notices';
import type { Platform } from '../core/platform';
import type { Credentials } from './credentials';
import { explainLoginError } from './login-errors';
import { withinPatience } from './protocol/exchange';
import { type LoggedIn, logIn } from './protocol/login';
import { readWhereabouts, type Whereabouts } from './server-identity';
import { setUpSession } from './session-setup';
import { tlsOptions } from './tls-options';
import { directTransport, type StageListener, stageError, type Transport } from './transport';

export interface Dialled extends LoggedIn, Whereabouts {
  serverVersion: string;
}

const ACCESS_DENIED = 1045;
const PASSWORD_TRIES = 3;
/** A wrong guess costs only speed, so this need not wait for the slowest server. */
const PIPELINED_SET_UP_MS = 3000;
const SET_UP_MS = 10_000;
/** What a server that cannot take several commands at once does, if it does not fall silent. */
const CONFUSED = new Set([
  'connection-lost',
  'ER_NET_PACKETS_OUT_OF_ORDER',
  'ER_UNKNOWN_COM_ERROR',
  'ER_MALFORMED_PACKET',
]);

/** Makes logged-in connections for one profile, asking for the password when it has to. */
export class Dialler {
  readonly #profile: ProfileSettings;
  readonly #credentials: Credentials;
  readonly #platform: Platform;
  readonly #onStage?: StageListener;
  readonly #closing = new AbortController();
  /** The streams of connections that are not ready yet. */
  readonly #unfinished = new Set<Duplex>();
  #pipelining: boolean;
  #commandApproval?: Promise<void>;
  #transport?: Promise<Transport>;
  #tls?: SslOptions | null;
  #prompting: Promise<unknown> = Promise.resolve();

  constructor(profile: ProfileSettings, credentials: Credentials, platform: Platform, onStage?: StageListener) {
    this.#profile = profile;
    this.#credentials = credentials;
    this.#platform = platform;
    this.#onStage = onStage;
    this.#pipelining = profile.pipelining ?? true;
    setMaxListeners(0, this.#closing.signal);
  }

  dial(): Promise<Dialled> {
    return unlessAborted(this.#dialAnyWay(), this.#closing.signal, ({ wire }) => wire.quit());
  }

  /** Also ends the attempts that are under way, which fail as cancelled. */
  async close(): Promise<void> {
    this.#closing.abort();
    for (const stream of this.#unfinished) stream.destroy();
    (await this.#transport)?.close();
  }

  /** Setting up is also the test of pipelining, so nothing of the user's is ever sent on trial. */
  async #dialAnyWay(): Promise<Dialled> {
    if (this.#pipelining) {
      const connection = await this.#authenticate();
      try {
        return await this.#setUp(connection, true);
      } catch (error) {
        if (!CONFUSED.has(toErrorInfo(error).code)) throw error;
      }
    }
    const connection = await this.#setUp(await this.#authenticate(), false).catch((error: unknown) => {
      throw toErrorInfo(error).code === 'connection-lost' ? this.#setUpFailed(error) : error;
    });
    if (this.#pipelining) this.#giveUpPipelining();
    return connection;
  }

  async #setUp(connection: LoggedIn, pipelining: boolean): Promise<Dialled> {
    const { wire } = connection;
    const stop = (): void => wire.quit();
    wire.pipelining = pipelining;
    this.#closing.signal.addEventListener('abort', stop);
    try {
      const answers = Promise.all([setUpSession(wire, this.#profile.readOnly), readWhereabouts(wire)]);
      const [serverVersion, whereabouts] = await withinPatience(
        wire,
        answers,
        pipelining ? PIPELINED_SET_UP_MS : SET_UP_MS,
      );
      return { ...connection, ...whereabouts, serverVersion };
    } catch (error) {
      stop();
      throw error;
    } finally {
      this.#closing.signal.removeEventListener('abort', stop);
    }
  }

  #giveUpPipelining(): void {
    this.#pipelining = false;
    const remedy =
      this.#platform.kind === 'cli' ? 'Add --no-pipelining' : 'Tick "Send one command at a time" under Advanced';
    warnUser(
      `${describeAddress(this.#profile)} did not answer commands that were sent together, so they are sent one at a time. ${remedy} to connect sooner.`,
    );
  }

  #setUpFailed(error: unknown): AppError {
    const message = `${describeAddress(this.#profile)} accepted the login, but the session could not be set up. ${toErrorInfo(error).message}`;
    return stageError(
      'login',
      'set-up-failed',
      message,
      'If that address is a proxy, check that it can reach its servers.',
    );
  }

  /** Never kept, because a token expires. */
  async #passwordFrom(command: string): Promise<string> {
    const { approvePasswordCommand, runPasswordCommand } = await import('./password-command');
    this.#commandApproval ??= approvePasswordCommand(this.#profile, this.#platform);
    await this.#commandApproval;
    return runPasswordCommand(command, this.#closing.signal);
  }

  async #authenticate(): Promise<LoggedIn> {
    const { passwordCommand } = this.#profile;
    if (passwordCommand) return this.#logIn(await this.#passwordFrom(passwordCommand));
    const known = await this.#credentials.known('password');
    let refusal: AppError | undefined;
    if (known !== null || !this.#profile.needsPassword) {
      try {
        return await this.#logIn(known ?? '');
      } catch (error) {
        if (!isAccessDenied(error) || this.#credentials.wasGiven('password')) throw error;
        refusal = error;
      }
    }
    // Connections that are refused together share one prompt.
    const turn = this.#prompting.then(async () => {
      const latest = await this.#credentials.known('password');
      return latest !== null && latest !== known ? this.#logIn(latest) : this.#prompt(refusal, known !== null);
    });
    this.#prompting = turn.catch(() => undefined);
    return turn;
  }

  async #prompt(firstRefusal: AppError | undefined, hadPassword: boolean): Promise<LoggedIn> {
    let refusal = firstRefusal;
    for (let tries = 0; tries < PASSWORD_TRIES; tries++) {
      const typed = await this.#credentials.ask('password', {
        title: `Connect to ${this.#profile.name || this.#profile.host}`,
        message: tries > 0 || hadPassword ? 'The server refused that password. Try again.' : undefined,
        label: `Password for ${describeAddress(this.#profile)}`,
      });
      if (!typed) throw tries > 0 || hadPassword ? refusal : this.#passwordNeeded(refusal);
      try {
        const connection = await this.#logIn(typed.value);
        await typed.keep();
        return connection;
      } catch (error) {
        if (!isAccessDenied(error)) throw error;
        refusal = error;
      }
    }
    throw refusal;
  }

  #passwordNeeded(refusal: AppError | undefined): AppError {
    const hint =
      this.#platform.kind === 'cli'
        ? 'Give the password in TABLESMITH_PASSWORD or with --password-file.'
        : 'Connect again and type the password.';
    const message = refusal?.message ?? `${describeAddress(this.#profile)} needs a password.`;
    return stageError('login', 'password-needed', message, hint);
  }

  async #logIn(password: string): Promise<LoggedIn> {
    const { host, socketPath, user, tls, ssh, cleartext = false } = this.#profile;
    if (this.#closing.signal.aborted) throw cancelledError();
    this.#transport ??= this.#createTransport();
    if (this.#tls === undefined) this.#tls = await tlsOptions(this.#profile, this.#credentials);
    const stream = await (await this.#transport).open();
    const tlsOptional = tls.mode === 'preferred' && !tls.certFile;
    const options = { host, socketPath, user: user || userInfo().username, password, tls: this.#tls, tlsOptional };
    this.#unfinished.add(stream);
    try {
      return await logIn(stream, { ...options, cleartext, tunnelled: ssh !== null });
    } catch (error) {
      throw explainLoginError(error, this.#profile);
    } finally {
      this.#unfinished.delete(stream);
    }
  }

  async #createTransport(): Promise<Transport> {
    const { ssh } = this.#profile;
    if (!ssh) return directTransport(this.#profile, this.#closing.signal, this.#onStage);
    const Tunnel = ssh.system
      ? (await import('./ssh/system/system-tunnel')).SystemTunnel
      : (await import('./ssh/tunnel')).SshTunnel;
    const context = { platform: this.#platform, credentials: this.#credentials, unlockedKeys: new Map() };
    return new Tunnel(ssh, this.#profile, context, this.#onStage);
  }
}

function isAccessDenied(error: unknown): error is AppError {
  return error instanceof AppError && toErrorInfo(error).errno === ACCESS_DENIED;
}
