import type { ErrorInfo } from '@shared/base/error';
import type { Reply } from '@shared/contract/message';
import type { FileSource } from '@shared/contract/search';
import type { SqlSource } from '@shared/search/sql/source';
import type { Flavor } from '@shared/sql/flavor';

/** What a worker is started on. */
export type WorkerSource = FileSource | { kind: 'sql'; source: SqlSource; flavor: Flavor; mayCopy: boolean };

export type ToWorker =
  | { type: 'call'; id: number; method: string; input: unknown }
  | { type: 'cancel'; id: number }
  /** Whole rows as the server sent them, so that the main process spends nothing on decoding. */
  | { type: 'rows'; id: number; statement: number; columns: number; bytes: Uint8Array<SharedArrayBuffer> }
  | { type: 'read'; id: number; error?: ErrorInfo };

export type FromWorker =
  | { type: 'reply'; id: number; reply: Reply }
  | { type: 'progress'; id: number; value: unknown }
  | { type: 'read'; id: number; statements: string[] }
  /** A batch of rows has been read, and its memory can hold the next. */
  | { type: 'taken'; room: SharedArrayBuffer }
  | { type: 'cancel'; id: number };
