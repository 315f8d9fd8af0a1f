import { z } from 'zod';
import type { ErrorInfo } from '../base/error';
import type { Cell, CellKind, ResultColumn } from '../rows/cell';
import { DatabaseRef } from './catalog';
import { route, typed } from './route';

export const RoutineRef = DatabaseRef.extend({ kind: z.enum(['procedure', 'function']), name: z.string().min(1) });
export type RoutineRef = z.infer<typeof RoutineRef>;

export interface RoutineParameter {
  name: string;
  direction: 'IN' | 'OUT' | 'INOUT';
  /** As the server spells it: `varchar(40)`. */
  type: string;
  kind: CellKind;
}

export interface Routine {
  parameters: RoutineParameter[];
  /** A function's type. */
  returns?: Pick<RoutineParameter, 'type' | 'kind'>;
  comment: string;
}

export const describeRoutine = route('routines.describe', { input: RoutineRef, output: typed<Routine>() });

/** A value for each IN and INOUT parameter, by its name. */
export const RoutineCall = RoutineRef.extend({
  values: z.array(z.strictObject({ name: z.string(), value: z.string().nullable() })),
});
export type RoutineCall = z.infer<typeof RoutineCall>;

export const previewCall = route('routines.preview', { input: RoutineCall, output: typed<string[]>() });

export interface RoutineResult {
  columns: ResultColumn[];
  rows: Cell[][];
  /** How many rows the server sent, which may be more than were kept. */
  total: number;
}

export interface CallOutcome {
  results: RoutineResult[];
  /** The OUT and INOUT parameters, or a function's value. */
  outputs: { name: string; value: Cell }[];
  notes: string[];
  /** What it sent before it failed is still in `results`. */
  error?: ErrorInfo;
  ms: number;
}

export const callRoutine = route('routines.call', { input: RoutineCall, output: typed<CallOutcome>() });
