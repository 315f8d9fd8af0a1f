import type { SecretStore } from '../../core/platform';
import type { EncryptedStore } from './encrypted-store';

export interface DesktopStore extends SecretStore {
  /** Moves into the keyring what the file holds. It never fails: what cannot move is tried at the next start. */
  migrate(): Promise<void>;
}

/**
 * The keyring that the command line reads too. The encrypted file is what earlier versions wrote, and stays in use
 * where Electron can guard a key but the keyring does not answer, as under a KWallet without the Secret Service.
 */
export function desktopStore(keyring: SecretStore, file: EncryptedStore): DesktopStore {
  let queue: Promise<unknown> = Promise.resolve();
  /** One change at a time, so that a move never puts an old secret over one that has just been saved. */
  function inTurn(change: () => Promise<void>): Promise<void> {
    const turn = queue.then(change);
    queue = turn.catch(() => undefined);
    return turn;
  }

  async function move(key: string): Promise<void> {
    const value = await file.get(key);
    if (value === null) return;
    if ((await keyring.get(key)) === null) await keyring.set(key, value);
    // Where the two differ, nothing says which is right. Each host keeps its own until the secret is saved again.
    if ((await keyring.get(key)) === value) await file.delete(key);
  }

  return {
    available: async () => (await keyring.available()) || file.available(),
    get: async (key) => (await file.get(key)) ?? keyring.get(key),
    set: (key, value) =>
      inTurn(async () => {
        try {
          await keyring.set(key, value);
        } catch (error) {
          if (!(await file.available())) throw error;
          return file.set(key, value);
        }
        await file.delete(key);
      }),
    delete: (key) =>
      inTurn(async () => {
        await file.delete(key);
        await keyring.delete(key);
      }),
    async migrate(): Promise<void> {
      const keys = await file.keys().catch(() => []);
      if (keys.length === 0 || !(await keyring.available())) return;
      for (const key of keys) await inTurn(() => move(key)).catch(() => undefined);
    },
  };
}
