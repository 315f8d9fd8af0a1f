import { z } from 'zod';
import type { ErrorInfo } from '../base/error';
import { type ProfileColour, ProfileSettings } from '../connections/profile';
import { event, route, typed } from './route';

export const Secrets = z.strictObject({
  password: z.string().optional(),
  sshPassword: z.string().optional(),
  sshPassphrase: z.string().optional(),
});
export type Secrets = z.output<typeof Secrets>;

export type ConnectionState = 'disconnected' | 'connecting' | 'connected' | 'reconnecting' | 'failed';

export interface ConnectionSummary {
  id: string;
  name: string;
  group: string;
  colour: ProfileColour | null;
  production: boolean;
  readOnly: boolean;
  /** Not saved: the sandbox, or a URL from the command line. */
  transient: boolean;
  /** `user@host:port`, or the user and the socket. */
  address: string;
  /** The database to open first, or empty. */
  database: string;
  /** The SSH host, or null without a tunnel. */
  tunnel: string | null;
  state: ConnectionState;
  /** As `VERSION()` gives it; null until connected. */
  serverVersion: string | null;
  /** Why the state is `failed` or `reconnecting`. */
  error: ErrorInfo | null;
}

const byId = z.strictObject({ connectionId: z.string() });

export const listConnections = route('connections.list', {
  input: z.strictObject({}),
  output: typed<ConnectionSummary[]>(),
});

export const connect = route('connections.connect', { input: byId, output: typed<ConnectionSummary>() });

export const disconnect = route('connections.disconnect', { input: byId, output: typed<null>() });

/** The list, or this connection's state, has changed. */
export const connectionsChanged = event('connections.changed', typed<{ connectionId: string }>());

export const STAGES = ['name', 'ssh', 'tunnel', 'tls', 'login', 'database'] as const;
export type Stage = (typeof STAGES)[number];

export interface StageResult {
  stage: Stage;
  /** TLS is `unused` where it is only preferred and the server has none. */
  status: 'passed' | 'unused' | 'failed' | 'not-reached';
  detail: string;
  /** What to try, at the stage that failed. */
  hint?: string;
  /** The code of the error there. */
  code?: string;
}

export interface ProfileForm {
  /** Null for a new connection. */
  settings: ProfileSettings | null;
  /** The secrets that the store holds for it. Their values never reach the window. */
  storedSecrets: (keyof Secrets)[];
  canStoreSecrets: boolean;
  groups: string[];
  sshAliases: string[];
}

export const profileForm = route('connections.form', {
  input: z.strictObject({ connectionId: z.string().optional() }),
  output: typed<ProfileForm>(),
});

/** A secret that is left out stays as it is stored; an empty one is removed. */
const draft = z.strictObject({
  connectionId: z.string().optional(),
  settings: ProfileSettings,
  secrets: Secrets.default({}),
});
export type ProfileDraft = z.output<typeof draft>;

export const saveProfile = route('connections.save', {
  input: draft.extend({ storeSecrets: z.boolean().default(true) }),
  output: typed<ConnectionSummary>(),
});

export const testProfile = route('connections.test', {
  input: draft,
  output: typed<StageResult[]>(),
  progress: typed<StageResult[]>(),
});

export const duplicateProfile = route('connections.duplicate', { input: byId, output: typed<ConnectionSummary>() });

export const deleteProfile = route('connections.delete', { input: byId, output: typed<null>() });

export interface ImportReport {
  added: string[];
  /** Those that were there already with the same settings. */
  skipped: string[];
  /** Passwords that were in the file, and that there is no store for. */
  unsavedPasswords: number;
}

const byPath = z.strictObject({ path: z.string().min(1) });

/** Reads a MySQL option file, or a file that `exportProfiles` wrote. */
export const importProfiles = route('connections.import', { input: byPath, output: typed<ImportReport>() });

/** A connection of another tool. */
export interface FoundConnection {
  name: string;
  /** Null where it cannot be brought over; the notes say why. */
  settings: ProfileSettings | null;
  notes: string[];
  /** The name of the saved connection that is the same. */
  savedAs?: string;
  /** Names the same connection earlier in the list. */
  repeats?: string;
}

export interface ConnectionSource {
  tool: string;
  path: string;
  connections: FoundConnection[];
  /** Why it could not be read. */
  problem?: string;
}

/** Reads other tools' connections in their usual places, or in one file. A file of another kind gives no source. */
export const findConnections = route('connections.find', {
  input: byPath.partial(),
  output: typed<ConnectionSource[]>(),
});

export const bringConnections = route('connections.bring', {
  input: z.strictObject({ connections: z.array(ProfileSettings) }),
  output: typed<ImportReport>(),
});

export const exportProfiles = route('connections.export', { input: byPath, output: typed<{ count: number }>() });
