import { readdirSync, readFileSync } from 'node:fs';
import { encryptedStore } from '@main/connections/secrets/encrypted-store';
import { keyringStore } from '@main/connections/secrets/keyring-store';
import { expect, test } from 'vitest';
import { tempDir } from '../../support/temp';

/** Stands in for Electron's safeStorage. */
function safeStorage({ backend = 'gnome_libsecret', mark = 'v11', key = 7 } = {}) {
  const scramble = (bytes: Buffer) => Buffer.from(bytes.map((byte) => byte ^ key));
  return {
    isAsyncEncryptionAvailable: async () => true,
    getSelectedStorageBackend: () => backend,
    encryptStringAsync: async (text: string) =>
      Buffer.concat([Buffer.from(mark), Buffer.of(key), scramble(Buffer.from(text))]),
    async decryptStringAsync(bytes: Buffer) {
      if (bytes[3] !== key) throw new Error('Error while decrypting');
      return { result: scramble(bytes.subarray(4)).toString(), shouldReEncrypt: false };
    },
  };
}

test('safeStorage keeps a secret that only the same keyring reads back', async () => {
  using dir = tempDir();
  const store = encryptedStore(dir.path, safeStorage(), 'linux');
  await store.set('a', 'hunter2');
  expect(readFileSync(dir.join('secrets.json'), 'utf8')).not.toMatch(/hunter2|aHVudGVy/);
  expect(await store.get('a')).toBe('hunter2');
  expect(await encryptedStore(dir.path, safeStorage({ key: 9 }), 'linux').get('a')).toBeNull();
  await store.delete('a');
  expect(await store.get('a')).toBeNull();
});

test.for([{ backend: 'basic_text' }, { mark: 'v10' }])('nothing is written on Linux under %j', async (fallback) => {
  using dir = tempDir();
  await expect(encryptedStore(dir.path, safeStorage(fallback), 'linux').set('a', 'b')).rejects.toThrow('no keyring');
  expect(readdirSync(dir.path)).toEqual([]);
  expect(await encryptedStore(dir.path, safeStorage(fallback), 'darwin').available()).toBe(true);
});

test('the keyring is used where it answers, and is unavailable where it does not', async () => {
  const values = new Map<string, string>();
  const working = keyringStore(async (key) => ({
    getPassword: async () => values.get(key),
    setPassword: async (value: string) => void values.set(key, value),
    deleteCredential: async () => values.delete(key),
  }));
  await working.set('a', 'b');
  expect([await working.get('a'), await working.get('other')]).toEqual(['b', null]);
  const missing = keyringStore(() => Promise.reject(new Error('no Secret Service')));
  expect([await missing.available(), await missing.get('a')]).toEqual([false, null]);
  await expect(missing.set('a', 'b')).rejects.toThrow('no keyring');
});
