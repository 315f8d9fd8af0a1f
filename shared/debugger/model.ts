export type ProgramKind = 'procedure' | 'function' | 'trigger';

export interface Program {
  kind: ProgramKind;
  name: string;
  /** Its CREATE statement. */
  source: string;
}

/** How a value is recorded. `raw` is for a type that only the server knows. */
export type ValueForm = 'text' | 'bytes' | 'bits' | 'shape' | 'raw';

export interface Variable {
  name: string;
  /** The expression that reads it. */
  sql: string;
  type: string;
  form: ValueForm;
}

/** A place at which a run is recorded, just before its statement. */
export interface Point {
  /** An index into the programs. */
  program: number;
  /** `return` is a statement that leaves the program. `handler` and `end` are places, not statements. */
  kind: 'statement' | 'return' | 'handler' | 'end';
  /** Offsets in the program's source. */
  start: number;
  end: number;
  line: number;
  /** An index into the scopes. */
  scope: number;
  /** For a RETURN: what it calls, in lower case, once for each call, and whether a query may repeat those. */
  calls?: { names: string[]; repeats: boolean };
}

/** All that is needed to read a run's log. */
export interface Legend {
  programs: Program[];
  points: Point[];
  scopes: Variable[][];
}

export interface Trace extends Legend {
  /** Steps between semicolons. Each is its point, its frame, and its scope's values in hex, between commas. */
  log: string;
  /** How many steps ran, which may be more than the log holds. */
  total: number;
  /** The last point that was passed, recorded or not. */
  lastPoint?: number;
}

/** Of a longer value, this many characters or bytes are shown. */
export const LONGEST_VALUE = 500;
export const NULL_MARK = 'N';
