import { once } from 'node:events';
import type { Writable } from 'node:stream';
import type { Column } from '../../connections/session';

/** Writes results as they arrive. `onResult` is also called after a statement that failed half-way. */
export interface Printer {
  onColumns(columns: Column[]): void;
  onRow(buffer: Buffer, start: number, end: number): void;
  onPause(): Promise<unknown> | undefined;
  onResult(): void;
}

/** A promise to wait on while the reader is behind. */
export function drained(out: Writable): Promise<unknown> | undefined {
  return out.writableNeedDrain ? once(out, 'drain') : undefined;
}
