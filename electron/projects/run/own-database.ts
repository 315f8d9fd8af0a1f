import { AppError } from '@shared/base/error';
import { type Profile, ProfileSettings } from '@shared/connections/profile';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { App } from '../../connections/app';
import { freeName, save } from '../../connections/profiles';
import type { DatabaseGroup } from '../../migrations/execute';
import type { Project } from '../detect';

type Login = NonNullable<DatabaseGroup['login']>;

const LOOPBACK = /^(?:localhost|127\.0\.0\.1|::1)$/i;

function loginOf(group: DatabaseGroup): Login {
  if (group.login) return group.login;
  throw new AppError('no-project-database', "The project's config names no MySQL database that could be read.", {
    hint: 'Fill in its .env or database config, or choose a database yourself (--db).',
  });
}

/** An unsaved connection to the database in the project's own config. It does not connect. */
export function projectDatabase(app: App, project: Project, group: DatabaseGroup = project.groups[0]): DatabaseRef {
  const login = loginOf(group);
  return { connectionId: app.connections.addTransient({ ...login, name: project.name }), database: login.database };
}

export function isSameServer({ host = '', port, socketPath = '' }: Login, profile: Profile): boolean {
  if (profile.ssh || socketPath !== profile.socketPath) return false;
  const sameHost = host === profile.host || (LOOPBACK.test(host) && LOOPBACK.test(profile.host));
  return socketPath !== '' || (sameHost && port === profile.port);
}

/** A saved connection to the project's own database: one that is there already, or a new one named after the project. */
export async function savedProjectDatabase(app: App, project: Project): Promise<DatabaseRef> {
  const login = loginOf(project.groups[0]);
  const { password, ...settings } = login;
  const saved = await app.connections.saved.read();
  const draft = {
    settings: ProfileSettings.parse({ ...settings, name: freeName(project.name, saved) }),
    secrets: { password },
    storeSecrets: true,
  };
  const profile =
    saved.find((each) => isSameServer(login, each) && each.user === login.user) ?? (await save(app, draft));
  return { connectionId: profile.id, database: login.database };
}
