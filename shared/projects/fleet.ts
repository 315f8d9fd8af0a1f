import type { ErrorInfo } from '../base/error';
import { countOf } from '../base/format';
import type { RunCommand, TimelineEntry } from './model';

// One project on several databases: its environments, or its tenants.

/** How one database stands to the project. */
export interface FleetDatabase {
  target: { connectionId: string; database: string };
  /** The connection's name. */
  server: string;
  production: boolean;
  readOnly: boolean;
  /** By the migration's id. */
  states: Record<string, TimelineEntry['state']>;
  /** What the command would do, as `direction id`. */
  steps: string[];
  /** The command would do something here that needs a question of its own. */
  asks?: true;
  /** It has run only some of the migrations in a squashed file. */
  partWay?: true;
  /** The file in which the last run failed or was killed. */
  unfinished?: string;
  /** The database could not be read. */
  error?: ErrorInfo;
  /** It was read, and the command cannot be run on it. */
  refusal?: ErrorInfo;
}

export interface FleetStatus {
  migrations: Pick<TimelineEntry, 'id' | 'name' | 'version' | 'set'>[];
  databases: FleetDatabase[];
  warnings: string[];
}

/** Databases that stand alike, shown as one. */
export interface FleetColumn {
  title: string;
  states: FleetDatabase['states'];
}

/** What the status is measured against, and what the window runs. */
export const EVERYTHING_PENDING: RunCommand = { action: 'up', all: true, catchUp: true };

const MOST_COLUMNS = 6;

export function fleetLabel({ server, target }: Pick<FleetDatabase, 'server' | 'target'>): string {
  return `${server}/${target.database}`;
}

/** A star stands for any run of characters. */
export function matchesPattern(pattern: string, name: string): boolean {
  const parts = pattern.split('*').map((part) => part.replace(/[^\w]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`, 's').test(name);
}

export function describeStanding({ states, error, refusal, unfinished, partWay }: FleetDatabase): string {
  if (error) return `cannot be read: ${error.message}`;
  const count = (state: string): number => Object.values(states).filter((each) => each === state).length;
  return [
    count('pending') > 0 ? `${count('pending')} pending` : 'up to date',
    count('missing') > 0 && `${countOf(count('missing'), 'file')} missing`,
    count('late') > 0 && `${count('late')} never ran`,
    partWay && 'part-way through a squash',
    unfinished && `stopped in ${unfinished}`,
    refusal && `cannot be migrated: ${refusal.message}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** A column for each database that could be read or, where they are many, for each way in which they stand. */
export function fleetColumns({ databases }: FleetStatus): FleetColumn[] {
  const read = databases.filter(({ error }) => !error);
  const oneServer = new Set(read.map(({ server }) => server)).size === 1;
  const groups = new Map<unknown, FleetDatabase[]>();
  for (const database of read) {
    const key = read.length > MOST_COLUMNS ? JSON.stringify(database.states) : database;
    groups.set(key, [...(groups.get(key) ?? []), database]);
  }
  return [...groups.values()].flatMap(([first, ...others]) => {
    if (!first) return [];
    const name = oneServer ? first.target.database : fleetLabel(first);
    return { title: others.length > 0 ? `${name} and ${others.length} more` : name, states: first.states };
  });
}
