import { isDeepStrictEqual } from 'node:util';
import type { ProfileSettings } from '@shared/connections/profile';

const KEPT_MS = 10 * 60_000;

/** What the user typed when Test asked, held in memory for the next test or the save, and for the same host only. */
export class TestedSecrets {
  #last: { settings: ProfileSettings; secrets: Record<string, string> } | undefined;
  #expiry: NodeJS.Timeout | undefined;

  remember(settings: ProfileSettings, typed: Record<string, string>): void {
    const secrets = { ...this.for(settings), ...typed };
    this.forget();
    this.#last = { settings, secrets };
    this.#expiry = setTimeout(() => this.forget(), KEPT_MS).unref();
  }

  for(settings: ProfileSettings): Record<string, string> {
    if (!this.#last || !isDeepStrictEqual(this.#last.settings.ssh, settings.ssh)) return {};
    const { password: _password, ...ofTunnel } = this.#last.secrets;
    const account = ({ host, port, socketPath, user }: ProfileSettings): unknown[] => [host, port, socketPath, user];
    return isDeepStrictEqual(account(this.#last.settings), account(settings)) ? this.#last.secrets : ofTunnel;
  }

  forget(): void {
    clearTimeout(this.#expiry);
    this.#last = undefined;
  }
}
