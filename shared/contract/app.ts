import { z } from 'zod';
import { event, route, typed } from './route';

/** The connection id of the running sandbox server. */
export const SANDBOX_ID = 'sandbox';
/** The database that holds the bundled sample on the sandbox. */
export const SAMPLE_DATABASE = 'sample';

export interface Notice {
  level: 'info' | 'warning';
  message: string;
  /** It stays until the user closes it. */
  lasting?: boolean;
}

export const notice = event('app.notice', typed<Notice>());

/** Objects were created, changed or dropped. Without `database`, the list of databases may have changed too. */
export const schemaChanged = event('app.schemaChanged', typed<{ connectionId: string; database?: string }>());

/** A native menu item was chosen; the payload is a command's id. */
export const menuCommand = event('app.menuCommand', typed<string>());

/** The operating system asked for a file to be opened; fetch it with `takeOpenedFiles`. */
export const filesOpened = event('app.filesOpened', typed<null>());

export interface AppInfo {
  version: string;
  host: 'desktop' | 'browser' | 'cli';
  dataDir: string;
  homeDir: string;
  /** The folder of the bundled sample, with forward slashes. It is read-only. */
  sampleDir: string;
}

const nothing = z.strictObject({});

export const appInfo = route('app.info', { input: nothing, output: typed<AppInfo>() });

export const takeOpenedFiles = route('app.takeOpenedFiles', { input: nothing, output: typed<string[]>() });

/** The menu items that were chosen while there was no window, as macOS allows. */
export const takeMenuCommands = route('app.takeMenuCommands', { input: nothing, output: typed<string[]>() });

const PathRequest = z.strictObject({
  mode: z.enum(['open', 'save', 'folder']),
  title: z.string(),
  /** Without dots: `['sql', 'gz']`. */
  extensions: z.array(z.string()).optional(),
  /** A starting path, or just a file name. */
  suggested: z.string().optional(),
});
export type PathRequest = z.infer<typeof PathRequest>;

export const showPathDialog = route('app.showPathDialog', { input: PathRequest, output: typed<string | null>() });

export interface FolderListing {
  /** The path that was asked for, made absolute. */
  path: string;
  kind: 'file' | 'folder' | 'missing';
  /** The path itself when it is a folder, else the folder that holds it. */
  folder: string;
  parent: string;
  entries: { name: string; path: string; isFolder: boolean }[];
}

export const browsePath = route('app.browsePath', {
  input: z.strictObject({ path: z.string() }),
  output: typed<FolderListing>(),
});

export interface SandboxStatus {
  installed: boolean;
  running: boolean;
}

export const sandboxStatus = route('app.sandboxStatus', { input: nothing, output: typed<SandboxStatus>() });
export const startSandbox = route('app.startSandbox', { input: nothing, output: typed<void>() });
export const stopSandbox = route('app.stopSandbox', { input: nothing, output: typed<void>() });

const TabId = z.string().regex(/^[\w-]{1,64}$/);

export const StoredTab = z.object({
  id: TabId,
  kind: z.string(),
  title: z.string(),
  /** Two tabs of one kind never share a key, a connection and a database. */
  key: z.string().optional(),
  connectionId: z.string().optional(),
  database: z.string().optional(),
  params: z.record(z.string(), z.unknown()),
  /** Holds work that closing the tab would discard. */
  dirty: z.boolean().optional(),
  order: z.number(),
  state: z.record(z.string(), z.unknown()),
});
export type StoredTab = z.infer<typeof StoredTab>;

export const Preferences = z.record(z.string(), z.unknown());

export const loadWorkspace = route('app.loadWorkspace', {
  input: nothing,
  output: typed<{ tabs: StoredTab[]; preferences: z.infer<typeof Preferences> }>(),
});
export const saveTab = route('app.saveTab', { input: StoredTab, output: typed<void>() });
export const deleteTab = route('app.deleteTab', { input: z.strictObject({ id: TabId }), output: typed<void>() });
export const savePreferences = route('app.savePreferences', { input: Preferences, output: typed<void>() });
