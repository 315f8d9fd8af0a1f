import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { secretKey } from '@main/connections/credentials';
import { desktopStore } from '@main/connections/secrets/desktop-store';
import { encryptedStore } from '@main/connections/secrets/encrypted-store';
import { keyringStore } from '@main/connections/secrets/keyring-store';
import { expect, test } from 'vitest';
import { memorySecrets, testApp } from '../../support/app';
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

/** In the first release's format, encrypted for the stand-in: the secrets are hunter2, sésame and old. */
const RELEASED_FILE = `{
  "version": 1,
  "data": {
    "a/password": "djExB29yaXNidTU=",
    "a/sshPassphrase": "djExB3TErnRmamI=",
    "b/password": "djExB2hrYw=="
  }
}
`;

function upgraded(folder: string, keyring = memorySecrets(), storage = safeStorage()) {
  writeFileSync(join(folder, 'secrets.json'), RELEASED_FILE);
  const file = encryptedStore(folder, storage, 'linux');
  return { keyring, file, store: desktopStore(keyring, file) };
}

test("the released desktop app's secrets move to the keyring, and one that differs there is kept in both", async () => {
  using dir = tempDir();
  const { keyring, file, store } = upgraded(dir.path);
  await keyring.set('b/password', 'other');
  expect(await store.get('a/password')).toBe('hunter2');
  await store.migrate();
  expect(Object.fromEntries(keyring.values)).toEqual({
    'a/password': 'hunter2',
    'a/sshPassphrase': 'sésame',
    'b/password': 'other',
  });
  expect([await file.keys(), await store.get('a/password'), await store.get('b/password')]).toEqual([
    ['b/password'],
    'hunter2',
    'old',
  ]);
  await store.set('b/password', 'new');
  expect([await file.keys(), await keyring.get('b/password')]).toEqual([[], 'new']);
});

test('the connections and secrets that the release saved are found again after the move', async () => {
  using dir = tempDir();
  // Written by commit 094ece2, with the stand-in for safeStorage.
  cpSync('test/fixtures/released-secrets', dir.path, { recursive: true });
  const [keyring, file] = [memorySecrets(), encryptedStore(dir.path, safeStorage(), 'linux')];
  await desktopStore(keyring, file).migrate();
  await using host = testApp({ dataDir: dir.path, secrets: keyring });
  const [live, local] = await host.app.connections.saved.read();
  expect(await file.keys()).toEqual([]);
  expect(Object.fromEntries(keyring.values)).toEqual({
    [secretKey(live!.id, 'password')]: 'hunter2',
    [secretKey(live!.id, 'sshPassphrase')]: 'sésame',
    [secretKey(local!.id, 'password')]: 'pw',
  });
});

test.for([
  ['is missing', { available: async () => false, set: () => Promise.reject(new Error('missing')) }],
  ['is locked', { set: () => Promise.reject(new Error('locked')) }],
  ['forgets', { set: async () => undefined }],
] as const)('nothing leaves the file while the keyring %s', async ([, fault]) => {
  using dir = tempDir();
  const { store } = upgraded(dir.path, { ...memorySecrets(), ...fault });
  await store.migrate();
  expect(readFileSync(dir.join('secrets.json'), 'utf8')).toBe(RELEASED_FILE);
  expect(await store.get('a/sshPassphrase')).toBe('sésame');
});

test('what does not decrypt today stays for a later start, and a save during the move wins', async () => {
  using dir = tempDir();
  await upgraded(dir.path, memorySecrets(), safeStorage({ key: 9 })).store.migrate();
  expect(readFileSync(dir.join('secrets.json'), 'utf8')).toBe(RELEASED_FILE);
  const { store, keyring } = upgraded(dir.path);
  await Promise.all([store.migrate(), store.set('a/password', 'newer'), store.delete('b/password')]);
  expect(Object.fromEntries(keyring.values)).toEqual({ 'a/password': 'newer', 'a/sshPassphrase': 'sésame' });
});
