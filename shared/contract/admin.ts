import { z } from 'zod';
import { type AccountAccess, AccountName, type AccountSettings, Action } from '../admin/model';
import type { RightsContext } from '../admin/rights';
import { route, typed } from './route';

const byConnection = z.strictObject({ connectionId: z.string() });
const name = z.string().min(1).max(256);

/** What the account's privileges or the server's settings keep from a view, as sentences. */
interface Limited {
  limits: string[];
}

export interface ReplicaChannel {
  name: string;
  source: string;
  /** `Yes`, `No` or `Connecting`. */
  receiving: string;
  applying: string;
  secondsBehind: number | null;
  error: string;
  facts: Fact[];
}

export type Fact = [name: string, value: string];

/** A list is null where the account may not see it. */
export interface Replication extends Limited {
  channels: ReplicaChannel[] | null;
  replicas: { id: string; host: string; port: string }[] | null;
  /** About this server as a source. */
  facts: Fact[];
}

export const replicationStatus = route('admin.replication', { input: byConnection, output: typed<Replication>() });

/** All runs of one statement, whatever its values. */
export interface StatementCost {
  id: string;
  database: string;
  text: string;
  runs: number;
  totalMs: number;
  longestMs: number;
  /** Of the time of all statements on the server, from 0 to 1. */
  share: number;
  examined: number;
  sent: number;
  /** Runs that read a whole table. */
  withoutIndex: number;
  diskTables: number;
  errors: number;
  firstSeen: string;
  lastSeen: string;
}

export interface StatementCosts extends Limited {
  /** Null where the account may not see them. */
  statements: StatementCost[] | null;
  /** Present while the server is not recording. */
  off?: { why: string; how: string };
}

export const StatementMeasure = z.enum(['total', 'mean', 'runs', 'examined']);
export type StatementMeasure = z.infer<typeof StatementMeasure>;

export const listStatementCosts = route('admin.statements', {
  input: byConnection.extend({ by: StatementMeasure, database: name.optional() }),
  output: typed<StatementCosts>(),
});

export interface ServerSample extends Limited {
  /** When it was taken, in milliseconds. */
  at: number;
  /** The numeric values of SHOW GLOBAL STATUS. */
  status: Record<string, number>;
  maxConnections: number;
  /** Null where the account may not see them. */
  channels: ReplicaChannel[] | null;
  binaryLog: boolean;
  readOnly: boolean;
}

export const sampleServer = route('admin.sample', { input: byConnection, output: typed<ServerSample>() });

export interface Blocker {
  id: string;
  /** What is waited for, such as `a row lock in shop.orders`. */
  lock: string;
  /** False where the server does not say who holds a lock, and this is a transaction old enough to. */
  certain: boolean;
}

export interface Process {
  id: string;
  user: string;
  host: string;
  database: string;
  command: string;
  seconds: number;
  state: string;
  statement: string;
  /** How long its transaction has been open, if it has one. */
  transactionSeconds: number | null;
  blockedBy: Blocker[];
}

export const listProcesses = route('admin.processes', {
  input: byConnection,
  output: typed<
    Limited & { processes: Process[] /** Which server's they are, for killing one. */; server: string | null }
  >(),
});

export interface Variable {
  name: string;
  value: string;
  /** These three are known on MariaDB alone. */
  readOnly?: boolean;
  description?: string;
  choices?: string[];
}

export const listVariables = route('admin.variables', {
  input: byConnection.extend({ kind: z.enum(['variables', 'status']) }),
  output: typed<{ variables: Variable[]; canPersist: boolean }>(),
});

/** Of a table or a whole database. Rows are the server's estimate. */
export interface Size {
  name: string;
  /** A table's engine; a database's number of tables. */
  detail: string;
  rows: number;
  dataBytes: number;
  indexBytes: number;
  freeBytes: number;
}

export const listSizes = route('admin.sizes', {
  input: byConnection.extend({ database: name.optional() }),
  output: typed<Size[]>(),
});

export interface IndexSummary {
  table: string;
  name: string;
  definition: string;
  bytes: number | null;
  /** The index that makes this one needless. */
  coveredBy: string | null;
}

export const listIndexes = route('admin.indexes', {
  input: byConnection.extend({ database: name }),
  output: typed<Limited & { indexes: IndexSummary[]; withoutPrimaryKey: string[] }>(),
});

export interface Account extends AccountName {
  isRole: boolean;
  locked: boolean;
  /** By a statement. A password that has outlived its lifetime is not marked. */
  expired: boolean;
  plugin: string;
  /** The account that this connection uses. */
  current: boolean;
}

export const listAccounts = route('admin.accounts', {
  input: byConnection,
  output: typed<Limited & { accounts: Account[] }>(),
});

const byAccount = byConnection.extend({ account: AccountName });

export const readAccess = route('admin.access', { input: byAccount, output: typed<AccountAccess>() });

/** `roles` are those that the account has or is about to get. */
export const readRights = route('admin.rights', {
  input: byAccount.extend({ roles: z.array(AccountName) }),
  output: typed<RightsContext>(),
});

export const readAccountSettings = route('admin.settings', { input: byAccount, output: typed<AccountSettings>() });

/** The views and programs that run with the account's rights. */
export const listDefinedObjects = route('admin.definedObjects', { input: byAccount, output: typed<string[]>() });

/** A warning, or a line of what ANALYZE, OPTIMIZE or CHECK reports. */
export interface ServerMessage {
  subject: string;
  level: string;
  text: string;
}

const withAction = byConnection.extend({ action: Action });

/** The statements that `runAction` would send, with any password masked. */
export const previewAction = route('admin.preview', { input: withAction, output: typed<string[]>() });

export const runAction = route('admin.run', {
  input: withAction,
  output: typed<ServerMessage[]>(),
  progress: typed<{ done: number; total: number }>(),
});
