import type { PathRequest } from '@shared/contract/app';
import type { Ask } from '@shared/contract/question';

export interface SecretStore {
  /** False where the system has no store that really protects a secret. */
  available(): Promise<boolean>;
  get(key: string): Promise<string | null>;
  set(key: string, value: string): Promise<void>;
  delete(key: string): Promise<void>;
}

/** All that differs between the hosts, apart from the transport. */
export interface Platform {
  kind: 'desktop' | 'browser' | 'cli';
  dataDir: string;
  secrets: SecretStore;
  ask: Ask;
  /** Whether consent comes from `--yes`. That is for one command, and so is not remembered. */
  agreesToAll?: () => boolean;
  /** A native file dialog. Without one the window shows its own. */
  choosePath?: (request: PathRequest) => Promise<string | null>;
  /** Prints a page that needs nothing else. Without it the window opens the print dialog. */
  printToPdf?: (html: string) => Promise<Uint8Array>;
  /** Calls back when the machine wakes from sleep, where the host can tell. */
  onResume?: (listener: () => void) => void;
  /** Files that the system asked us to open since the last call. */
  takeOpenedFiles?: () => string[];
  /** Commands of the native menu that waited for a window. */
  takeMenuCommands?: () => string[];
}
