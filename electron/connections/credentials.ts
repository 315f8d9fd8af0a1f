import { toErrorInfo } from '@shared/base/error';
import type { Secrets } from '@shared/contract/connections';
import { warnUser } from '../core/notices';
import type { Platform } from '../core/platform';

export const SECRET_NAMES = ['password', 'sshPassword', 'sshPassphrase'] as const;

export function secretKey(profileId: string, name: string): string {
  return `${profileId}/${name}`;
}

export interface SecretRequest {
  title: string;
  message?: string;
  label: string;
}

export interface TypedSecret {
  value: string;
  /** Call once the secret has worked. */
  keep(): Promise<void>;
}

/** The secrets of one connection: those given to it, those in the system's store, and those the user types. */
export class Credentials {
  /** What the user was asked for, once it has worked. */
  readonly typed: Record<string, string> = {};
  readonly #platform: Platform;
  readonly #savedAs: string | null;
  readonly #given: Set<string>;
  readonly #known: Map<string, string>;

  /** `savedAs` is the id under which the system's store may hold secrets. */
  constructor(platform: Platform, savedAs: string | null, given: Secrets = {}) {
    this.#platform = platform;
    this.#savedAs = savedAs;
    this.#known = new Map(Object.entries(given).filter(([, value]) => value !== undefined));
    this.#given = new Set(this.#known.keys());
  }

  /** The caller supplied this secret, so a refusal is reported instead of answered with a prompt. */
  wasGiven(name: string): boolean {
    return this.#given.has(name);
  }

  async known(name: string): Promise<string | null> {
    const known = this.#known.get(name);
    if (known !== undefined || !this.#savedAs || !isStorable(name)) return known ?? null;
    // A secret that no longer decrypts is asked for again.
    const stored = await this.#platform.secrets.get(secretKey(this.#savedAs, name)).catch(() => null);
    if (stored !== null) this.#known.set(name, stored);
    return stored;
  }

  async ask(name: string, { title, message, label }: SecretRequest): Promise<TypedSecret | null> {
    const { secrets } = this.#platform;
    const savedAs = isStorable(name) ? this.#savedAs : null;
    const offerSave = savedAs !== null && (await secrets.available());
    const answer = await this.#platform.ask({ kind: 'secret', title, message, prompts: [{ label }], offerSave });
    if (!answer) return null;
    const value = answer.values[0] ?? '';
    const keep = async (): Promise<void> => {
      this.#known.set(name, value);
      this.typed[name] = value;
      if (!offerSave || !answer.save) return;
      await secrets.set(secretKey(savedAs, name), value).catch((error: unknown) => {
        warnUser(`The secret could not be saved, and will be asked for next time. ${toErrorInfo(error).message}`);
      });
    };
    return { value, keep };
  }
}

/** Secrets of jump hosts have other names, and last only until the connection is closed. */
export function isStorable(name: string): boolean {
  return (SECRET_NAMES as readonly string[]).includes(name);
}
