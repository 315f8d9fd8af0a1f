import type { AsyncEntry } from '@napi-rs/keyring';
import type { SecretStore } from '../../core/platform';
import { noSecretStore } from './no-store';

const SERVICE = 'Tablesmith';

export type KeyringEntry = Pick<AsyncEntry, 'getPassword' | 'setPassword' | 'deleteCredential'>;

async function systemEntry(key: string): Promise<KeyringEntry> {
  const { AsyncEntry } = await import('@napi-rs/keyring');
  return new AsyncEntry(SERVICE, key, { linux: { store: 'secret-service' } });
}

/** The system keyring, which all three hosts share. `TABLESMITH_KEYRING=off` leaves it alone. */
export function keyringStore(entryFor: (key: string) => Promise<KeyringEntry> = systemEntry): SecretStore {
  let probe: Promise<boolean> | undefined;
  const available = async (): Promise<boolean> => {
    if (entryFor === systemEntry && process.env.TABLESMITH_KEYRING === 'off') return false;
    probe ??= entryFor('probe')
      .then((entry) => entry.getPassword())
      .then(
        () => true,
        () => false,
      );
    return probe;
  };
  return {
    available,
    get: async (key) => ((await available()) ? ((await (await entryFor(key)).getPassword()) ?? null) : null),
    async set(key, value): Promise<void> {
      if (!(await available())) throw noSecretStore();
      await (await entryFor(key)).setPassword(value);
    },
    async delete(key): Promise<void> {
      if (await available()) await (await entryFor(key)).deleteCredential();
    },
  };
}
