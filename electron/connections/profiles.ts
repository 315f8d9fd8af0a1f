import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { AppError, cancelledError, toErrorInfo } from '@shared/base/error';
import type { Profile, ProfileSettings } from '@shared/connections/profile';
import type { ProfileDraft, Secrets } from '@shared/contract/connections';
import { warnUser } from '../core/notices';
import type { App } from './app';
import { isStorable, SECRET_NAMES, secretKey } from './credentials';
import { forgetUnattendedSecrets } from './secrets/unattended-secrets';

/** `name`, or the first of `name 2`, `name 3` that is free. The command line finds connections by name. */
export function freeName(name: string, profiles: readonly Profile[]): string {
  const taken = new Set(profiles.map((profile) => profile.name));
  let candidate = name;
  for (let number = 2; taken.has(candidate); number++) candidate = `${name} ${number}`;
  return candidate;
}

/** Whether the two reach the same server in the same way, whatever they are called. */
export function sameRoute(a: ProfileSettings, b: ProfileSettings): boolean {
  const route = (settings: ProfileSettings): unknown[] => {
    const { host, port, socketPath, user, ssh, tls, readOnly } = settings;
    const { pipelining = true, cleartext = false, passwordCommand = '' } = settings;
    return [host, port, socketPath, user, ssh, tls, readOnly, pipelining, cleartext, passwordCommand];
  };
  return isDeepStrictEqual(route(a), route(b));
}

export async function storedSecrets(app: App, connectionId: string): Promise<Secrets> {
  const secrets: Secrets = {};
  for (const name of SECRET_NAMES) {
    const value = await app.platform.secrets.get(secretKey(connectionId, name)).catch(() => null);
    if (value !== null) secrets[name] = value;
  }
  return secrets;
}

/** An empty secret is removed. Returns false if there is no store, or it refused. */
export async function storeSecrets(app: App, connectionId: string, secrets: Secrets): Promise<boolean> {
  const store = app.platform.secrets;
  const given = SECRET_NAMES.filter((name) => secrets[name] !== undefined);
  if (given.length === 0) return true;
  if (!(await store.available())) return false;
  try {
    for (const name of given) {
      const key = secretKey(connectionId, name);
      await (secrets[name] ? store.set(key, secrets[name]) : store.delete(key));
    }
    return true;
  } catch (error) {
    warnUser(`The system's keyring could not be updated. ${toErrorInfo(error).message}`);
    return false;
  }
}

const NO_SECRETS: Secrets = { password: '', sshPassword: '', sshPassphrase: '' };

export function withoutEmpty(secrets: Secrets): Secrets {
  return Object.fromEntries(Object.entries(secrets).filter(([, value]) => value));
}

/** Throws `cancelled` if closing the connection would lose a transaction and the user would rather keep it. */
export async function confirmClosing(app: App, connectionId: string): Promise<void> {
  const link = app.connections.openLink(connectionId);
  if (!link?.hasOpenTransaction) return;
  const confirmed = await app.platform.ask({
    kind: 'confirm',
    title: `Disconnect from ${link.profile.name}?`,
    message: 'A transaction is still open. Disconnecting rolls it back.',
    confirmLabel: 'Roll back and disconnect',
    danger: true,
  });
  if (!confirmed) throw cancelledError();
}

export async function save(app: App, draft: ProfileDraft & { storeSecrets: boolean }): Promise<Profile> {
  const { connections } = app;
  const { settings } = draft;
  const tested = connections.tested.for(settings);
  const secrets: Secrets = { ...tested, ...draft.secrets };
  const id = draft.connectionId ?? randomUUID();
  const link = connections.openLink(id);
  const mustReconnect = link && !sameRoute(link.profile, settings);
  if (mustReconnect) await confirmClosing(app, id);
  const needsPassword = secrets.password === undefined ? settings.needsPassword : secrets.password !== '';
  const profile = { ...settings, id, needsPassword };
  await connections.saved.update((profiles) => {
    const others = profiles.filter((other) => other.id !== id);
    profile.name ||= freeName(settings.ssh?.host ?? (settings.socketPath ? 'localhost' : settings.host), others);
    if (others.some(({ name }) => name === profile.name)) {
      throw new AppError('name-taken', `There is already a connection named ${profile.name}.`, {
        hint: 'Choose another name.',
      });
    }
    return others.length === profiles.length
      ? [...profiles, profile]
      : profiles.map((old) => (old.id === id ? profile : old));
  });
  const stored = await storeSecrets(app, id, draft.storeSecrets ? secrets : NO_SECRETS);
  // The store has no place for the secrets of jump hosts and default keys.
  const unstorable = Object.keys(tested).some((name) => !isStorable(name));
  if (!stored || !draft.storeSecrets || unstorable) connections.handOver(id, withoutEmpty(secrets));
  connections.tested.forget();
  if (link && !mustReconnect) link.profile = profile;
  else await connections.disconnect(id);
  connections.announce(id);
  return profile;
}

export async function duplicate(app: App, connectionId: string): Promise<Profile> {
  const original = await app.connections.profile(connectionId);
  const copy = { ...original, id: randomUUID() };
  await app.connections.saved.update((profiles) => {
    copy.name = freeName(`${original.name} copy`, profiles);
    return [...profiles, copy];
  });
  await storeSecrets(app, copy.id, await storedSecrets(app, connectionId));
  app.connections.announce(copy.id);
  return copy;
}

export async function remove(app: App, connectionId: string): Promise<void> {
  await confirmClosing(app, connectionId);
  await app.connections.saved.update((profiles) => profiles.filter(({ id }) => id !== connectionId));
  await storeSecrets(app, connectionId, NO_SECRETS);
  await forgetUnattendedSecrets(app.platform.dataDir, (id) => id === connectionId);
  await app.connections.disconnect(connectionId);
}
