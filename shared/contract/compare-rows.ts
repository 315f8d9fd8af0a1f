import { z } from 'zod';
import type { CompareResult, Noted, RowDifference } from '../transfer/results';
import { route, typed } from './route';
import type { TransferProgress } from './transfer';

const name = z.string().min(1);
const Place = z.strictObject({ connectionId: name, database: name });
const progress = typed<TransferProgress>();

export const RowAction = z.enum(['insert', 'update', 'delete']);
export type RowAction = z.infer<typeof RowAction>;

/** Which of a table's differences are wanted. */
export const TableChoice = z.strictObject({
  table: name,
  /** Only these ids, each of which must still be a difference. */
  only: z.array(z.string()).optional(),
  except: z.array(z.string()).optional(),
  /** The table's differences must still be those that had this digest. */
  digest: z.string().optional(),
});
export type TableChoice = z.infer<typeof TableChoice>;

export const RowsRequest = z.strictObject({
  /** The database whose rows are right. */
  source: Place,
  /** The one that is made to match it. */
  target: Place,
  /** Without it, all tables are paired by name. */
  table: z.strictObject({ source: name, target: name, key: z.array(name).min(1).optional() }).optional(),
  skipTables: z.array(name).optional(),
  /** Only these kinds of difference. */
  actions: z.array(RowAction).optional(),
  /** Only the differences of these tables. */
  chosen: z.array(TableChoice).optional(),
});
export type RowsRequest = z.infer<typeof RowsRequest>;

export interface TableDifferences extends Omit<CompareResult, 'script' | 'differences'> {
  table: string;
  digest: string;
  /** The first few hundred. An id stands for both versions of its row. */
  differences: (RowDifference & { id: string })[];
}

export interface RowsResult extends Noted, Pick<CompareResult, 'same' | 'counts' | 'script'> {
  /** In the order in which rows are inserted. */
  tables: TableDifferences[];
  /** Tables that only one side has. */
  unpaired: string[];
}

/** Changes neither database. */
export const compareAllRows = route('transfer.compareAllRows', {
  input: RowsRequest.extend({ scriptPath: name.optional() }),
  output: typed<RowsResult>(),
  progress,
});

export interface AppliedRows extends Noted {
  counts: CompareResult['counts'];
}

export const ApplyRowsRequest = RowsRequest.extend({
  /** Keep what triggers do besides the chosen differences. */
  allowTriggers: z.boolean().optional(),
});
export type ApplyRowsRequest = z.infer<typeof ApplyRowsRequest>;

/** Makes all of the chosen changes to the target, or none. */
export const applyRows = route('transfer.applyRows', {
  input: ApplyRowsRequest,
  output: typed<AppliedRows>(),
  progress,
});
