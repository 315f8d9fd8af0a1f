import type { Emit } from '../core/emit';
import type { Platform } from '../core/platform';
import type { ConnectionManager } from './manager';
import type { Sandbox } from './sandbox/sandbox';

/** What every service is given. */
export interface App {
  platform: Platform;
  connections: ConnectionManager;
  sandbox: Sandbox;
  emit: Emit;
  /** Runs as the app ends, last added first, while connections are still open. */
  onShutdown(cleanUp: () => unknown): void;
  shutdown(): Promise<void>;
}
