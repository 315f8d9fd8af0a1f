import { userInfo } from 'node:os';
import { AppError, toErrorInfo } from '@shared/base/error';
import type { ProfileSettings } from '@shared/connections/profile';
import { describeAddress } from '@shared/connections/url';
import type { SslOptions } from 'mysql2';
import type { Platform } from '../core/platform';
import type { Credentials } from './credentials';
import { explainLoginError } from './login-errors';
import { type LoggedIn, logIn } from './protocol/login';
import { setUpSession } from './session-setup';
import { tlsOptions } from './tls-options';
import { directTransport, type StageListener, stageError, type Transport } from './transport';

export interface Dialled extends LoggedIn {
  serverVersion: string;
}

const ACCESS_DENIED = 1045;
const PASSWORD_TRIES = 3;

/** Makes logged-in connections for one profile, asking for the password when it has to. */
export class Dialler {
  readonly #profile: ProfileSettings;
  readonly #credentials: Credentials;
  readonly #platform: Platform;
  readonly #onStage?: StageListener;
  #transport?: Promise<Transport>;
  #tls?: SslOptions | null;
  #prompting: Promise<unknown> = Promise.resolve();

  constructor(profile: ProfileSettings, credentials: Credentials, platform: Platform, onStage?: StageListener) {
    this.#profile = profile;
    this.#credentials = credentials;
    this.#platform = platform;
    this.#onStage = onStage;
  }

  async dial(): Promise<Dialled> {
    const connection = await this.#authenticate();
    try {
      return { ...connection, serverVersion: await setUpSession(connection.wire, this.#profile.readOnly) };
    } catch (error) {
      connection.wire.quit();
      throw error;
    }
  }

  async close(): Promise<void> {
    (await this.#transport)?.close();
  }

  async #authenticate(): Promise<LoggedIn> {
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
    const { host, socketPath, user, tls } = this.#profile;
    this.#transport ??= this.#createTransport();
    if (this.#tls === undefined) this.#tls = await tlsOptions(this.#profile, this.#credentials);
    const stream = await (await this.#transport).open();
    const tlsOptional = tls.mode === 'preferred' && !tls.certFile;
    const options = { host, socketPath, user: user || userInfo().username, password, tls: this.#tls, tlsOptional };
    return logIn(stream, options).catch((error: unknown) => {
      throw explainLoginError(error, this.#profile);
    });
  }

  async #createTransport(): Promise<Transport> {
    const { ssh } = this.#profile;
    if (!ssh) return directTransport(this.#profile, this.#onStage);
    const { SshTunnel } = await import('./ssh/tunnel');
    const context = { platform: this.#platform, credentials: this.#credentials, unlockedKeys: new Map() };
    return new SshTunnel(ssh, this.#profile, context, this.#onStage);
  }
}

function isAccessDenied(error: unknown): error is AppError {
  return error instanceof AppError && toErrorInfo(error).errno === ACCESS_DENIED;
}
