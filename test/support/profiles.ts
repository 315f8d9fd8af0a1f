import { randomUUID } from 'node:crypto';
import { profileStore } from '@main/connections/profile-store';
import { Profile } from '@shared/connections/profile';
import { urlParts } from './mariadb';

/** Saves a connection in a data folder. Its password is not stored, so the app asks for it. */
export async function saveConnection(home: string, url: string, settings: Record<string, unknown>) {
  const { host, port, user } = urlParts(url);
  const database = new URL(url).pathname.slice(1);
  const profile = Profile.parse({ id: randomUUID(), host, port, user, database, needsPassword: true, ...settings });
  await profileStore(home).update((profiles) => [...profiles, profile]);
  return profile.id;
}
