import { setTimeout as delay } from 'node:timers/promises';
import { AppError, toErrorInfo } from '@shared/base/error';
import { type Ask, declined, type Question } from '@shared/contract/question';
import type { Platform, SecretStore } from '../core/platform';

/** A locked keyring may show a dialog that nobody is there to answer. */
const KEYRING_PATIENCE_MS = 30_000;

const WAYS =
  'Save it with the connection, for runs while you are logged in. For runs at any time, tick "Keep the passwords in a file" in the job, or give the connection a password command or a key without a passphrase.';

/** The platform of a run with nobody to ask. It notes what it lacked, to say why a login failed. */
export class Unattended {
  readonly platform: Platform;
  #asked: Question | undefined;
  #keyringFailed = false;

  constructor(dataDir: string, keyring: SecretStore) {
    const read = async (key: string): Promise<string | null | undefined> =>
      (await keyring.available()) ? keyring.get(key) : undefined;
    const get = async (key: string): Promise<string | null> => {
      if (this.#keyringFailed) return null;
      const gaveUp = delay(KEYRING_PATIENCE_MS, undefined, { ref: false });
      const value = await Promise.race([read(key).catch(() => undefined), gaveUp]);
      this.#keyringFailed = value === undefined;
      return value ?? null;
    };
    const ask: Ask = async (question) => {
      this.#asked ??= question;
      return declined(question);
    };
    // Nothing is typed, so there is nothing to offer to save.
    this.platform = { kind: 'cli', dataDir, ask, secrets: { ...keyring, available: async () => false, get } };
  }

  /** A failed login in the user's terms, where it failed for want of an answer. Otherwise the same error. */
  explain(error: unknown, hasSecretsInFile: boolean): unknown {
    const asked = this.#asked;
    const { code, message } = toErrorInfo(error);
    const lacks = (text: string, hint: string): AppError => new AppError('schedule-needs-secret', text, { hint });
    if (asked && asked.kind !== 'secret') {
      return new AppError('schedule-needs-answer', `A scheduled run cannot answer questions. ${message}`, {
        hint: 'Connect once in the window, and answer there.',
      });
    }
    if (hasSecretsInFile && (asked || /ACCESS_DENIED|ssh-refused|wrong-passphrase/.test(code)))
      return lacks(`The passwords in the job's file did not work. ${message}`, 'Save the job again to renew them.');
    if (!asked) return error;
    const why = this.#keyringFailed
      ? 'The keyring is missing or locked, as it is while you are logged out.'
      : 'The keyring holds none that works.';
    return lacks(`The schedule could not get a secret: ${asked.prompts[0]?.label ?? asked.title}. ${why}`, WAYS);
  }
}
