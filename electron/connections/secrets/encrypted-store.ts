import { join } from 'node:path';
import { z } from 'zod';
import { JsonStore } from '../../core/json-store';
import type { SecretStore } from '../../core/platform';
import { noSecretStore } from './no-store';

/** The part of Electron's `safeStorage` that we use. */
export interface SafeStorageLike {
  isAsyncEncryptionAvailable(): Promise<boolean>;
  /** Linux only. */
  getSelectedStorageBackend?(): string;
  encryptStringAsync(text: string): Promise<Buffer>;
  decryptStringAsync(encrypted: Buffer): Promise<{ result: string; shouldReEncrypt: boolean }>;
}

/** `basic_text` encrypts with a fixed, published password. */
const UNPROTECTED_BACKENDS = ['basic_text', 'unknown'];

export interface EncryptedStore extends SecretStore {
  keys(): Promise<string[]>;
}

/** Secrets in a file, encrypted with a key that the operating system guards. */
export function encryptedStore(dataDir: string, safeStorage: SafeStorageLike, os: NodeJS.Platform): EncryptedStore {
  const file = new JsonStore<Record<string, string>>({
    path: join(dataDir, 'secrets.json'),
    version: 1,
    schema: z.record(z.string(), z.string()),
    initial: {},
  });
  const available = async (): Promise<boolean> => {
    if (!(await safeStorage.isAsyncEncryptionAvailable())) return false;
    if (os !== 'linux') return true;
    if (UNPROTECTED_BACKENDS.includes(safeStorage.getSelectedStorageBackend?.() ?? 'unknown')) return false;
    // On Linux, Chromium marks what it encrypted with its fallback key, as when the keyring stays locked, with v10.
    return (await safeStorage.encryptStringAsync('probe')).toString('latin1', 0, 3) !== 'v10';
  };
  const set = async (key: string, value: string): Promise<void> => {
    if (!(await available())) throw noSecretStore();
    const encrypted = (await safeStorage.encryptStringAsync(value)).toString('base64');
    await file.update((all) => ({ ...all, [key]: encrypted }));
  };
  return {
    available,
    set,
    keys: async () => Object.keys(await file.read()),
    async get(key): Promise<string | null> {
      const encrypted = (await file.read())[key];
      if (encrypted === undefined || !(await available())) return null;
      // It fails for another user's file or a new keyring, and the caller asks again.
      const decrypted = await safeStorage.decryptStringAsync(Buffer.from(encrypted, 'base64')).catch(() => null);
      if (decrypted?.shouldReEncrypt) await set(key, decrypted.result);
      return decrypted?.result ?? null;
    },
    async delete(key): Promise<void> {
      if (key in (await file.read())) await file.update(({ [key]: _deleted, ...rest }) => rest);
    },
  };
}
