import { AppError, cancelledError, type ErrorInfo, toErrorInfo } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import { SYSTEM_DATABASES } from '@shared/contract/explorer';
import { type FleetDatabase, type FleetStatus, matchesPattern } from '@shared/projects/fleet';
import { digitsOf, EMPTY_HISTORY, type History, type MigrationFile } from '@shared/projects/history';
import type { RunCommand, TimelineEntry } from '@shared/projects/model';
import { planRun, timelineOf } from '@shared/projects/plan';
import { lackingOf } from '@shared/projects/squashed';
import { SCRATCH_PREFIX } from '../../changes/scratch';
import type { App } from '../../connections/app';
import type { Project } from '../detect';
import { listMigrations } from '../files';
import { serverOf, withDeployment } from '../history';
import { withArchivedFiles } from './chosen-files';
import { assertPrefixKnown } from './runner';
import { unfinishedStep } from './status';

/** As many sessions as a link keeps for use again. */
const AT_ONCE = 3;

interface Survey {
  members: DatabaseRef[];
  command: RunCommand;
  /** Databases to pass over, by name or pattern. */
  except?: string[];
  signal?: AbortSignal;
}

async function matchingNames(app: App, { connectionId, database }: DatabaseRef): Promise<string[]> {
  const link = await app.connections.link(connectionId);
  if (!database.includes('*')) return [database];
  const names = (await link.withSession({}, (session) => session.rows('SHOW DATABASES')))
    .map(([name]) => name ?? '')
    .filter((name) => matchesPattern(database, name))
    .filter((name) => !SYSTEM_DATABASES.includes(name) && !name.startsWith(SCRATCH_PREFIX));
  if (names.length === 0) throw new AppError('no-database', `No database matches ${database}.`);
  return names.sort(new Intl.Collator('en', { numeric: true }).compare);
}

/** Connects to one server after the other, since each may ask for a password. A database counts once. */
async function expand(app: App, { members, except = [], signal }: Survey): Promise<FleetDatabase[]> {
  const found = new Map<string, FleetDatabase>();
  const failures = new Map<string, ErrorInfo>();
  for (const member of members) {
    if (signal?.aborted) throw cancelledError();
    const { connectionId } = member;
    const profile = await app.connections.profile(connectionId).catch(() => undefined);
    const { name: server = 'A deleted connection', production = false, readOnly = false } = profile ?? {};
    let error = failures.get(connectionId);
    let names = [member.database];
    try {
      if (!error) names = await matchingNames(app, member);
    } catch (thrown) {
      error = toErrorInfo(thrown);
      if (error.code !== 'no-database') failures.set(connectionId, error);
    }
    for (const database of names.filter((name) => !except.some((pattern) => matchesPattern(pattern, name)))) {
      const key = JSON.stringify([profile ? serverOf(profile) : connectionId, database]);
      const known = found.get(key);
      // Of two ways to one database the more guarded counts, so that an overlap takes no guard away.
      if (known && Number(known.readOnly) * 2 + Number(known.production) >= Number(readOnly) * 2 + Number(production))
        continue;
      found.set(key, {
        target: { connectionId, database },
        server,
        production,
        readOnly,
        states: {},
        steps: [],
        error,
      });
    }
  }
  return [...found.values()];
}

function planned(
  project: Project,
  files: MigrationFile[],
  history: History,
  command: RunCommand,
): Pick<FleetDatabase, 'steps' | 'asks' | 'refusal'> {
  try {
    const { steps, consent, lastWrite } = planRun(project, files, history, command);
    return {
      steps: steps.map(({ direction, file }) => `${direction} ${file.id}`),
      asks: consent !== undefined || lastWrite !== undefined || undefined,
    };
  } catch (error) {
    return { steps: [], refusal: toErrorInfo(error) };
  }
}

/** Reads every database's history, and writes to none. One that cannot be read says so in its place. */
export async function surveyFleet(app: App, project: Project, survey: Survey): Promise<FleetStatus> {
  assertPrefixKnown(project);
  const { files, warnings } = await listMigrations(project);
  const databases = await expand(app, survey);
  const migrations = new Map<string, FleetStatus['migrations'][number]>();
  const note = (entries: TimelineEntry[]): void => {
    for (const { id, name, version, set } of entries) migrations.set(id, { id, name, version, set });
  };
  note(timelineOf(project, files, EMPTY_HISTORY));
  const filed = migrations.size;

  const read = (database: FleetDatabase): Promise<Partial<FleetDatabase>> =>
    withDeployment(app, project, database.target, async (deployment) => {
      const history = await deployment.readHistory(files);
      await deployment.seen.note(files, history);
      const isArchived = ({ state, set, version }: TimelineEntry): boolean =>
        state === 'missing' &&
        files.some(
          (file) => file.set === set && file.replaces?.some((old) => digitsOf(old.version) === digitsOf(version)),
        );
      const entries = timelineOf(project, files, history).filter((entry) => !isArchived(entry));
      note(entries);
      const partWay = files.some((file) => lackingOf(file, history).length > 0) || undefined;
      const opened =
        partWay && survey.command.catchUp ? await withArchivedFiles(project, files, deployment.readHistory) : files;
      return {
        states: Object.fromEntries(entries.map(({ id, state }) => [id, state])),
        unfinished: (await unfinishedStep(deployment, entries))?.id,
        partWay,
        ...planned(project, opened, opened === files ? history : await deployment.readHistory(opened), survey.command),
      };
    });
  const waiting = databases.filter(({ error }) => !error).values();
  async function work(): Promise<void> {
    for (const database of waiting) {
      if (survey.signal?.aborted) throw cancelledError();
      Object.assign(database, await read(database).catch((error: unknown) => ({ error: toErrorInfo(error) })));
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, work));

  const all = [...migrations.values()];
  const gone = all.slice(filed).sort((a, b) => Number(digitsOf(a.version) - digitsOf(b.version)));
  return { migrations: [...all.slice(0, filed), ...gone], databases, warnings };
}
