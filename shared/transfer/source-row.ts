/** A value whose type the file states, so that no regional spelling applies to it. */
export interface TypedCell {
  readonly type: 'number' | 'json';
  readonly text: string;
}

/** `undefined` is a key that a JSON object lacks. */
export type SourceCell = string | TypedCell | null | undefined;

/** A block of merged cells: its lines, and the positions of its first and last columns. */
export interface Merge {
  line: number;
  lastLine: number;
  first: number;
  last: number;
}

export interface SourceRow {
  /** The line of a text file, or the row of a sheet. */
  line: number;
  cells: SourceCell[];
  /** It has cells written out as `\N` or `""`, so it is data even if every cell is empty. */
  explicit?: boolean;
  /** Why the row cannot be imported, whatever the table. */
  problem?: string;
  /** The merged cells of a sheet that start in this row. */
  merges?: Merge[];
  /** Some of its values come from merged cells that start above it. */
  filledDown?: boolean;
  /** A formula in it sums the cells above itself. */
  sumsAbove?: boolean;
}

export function cellText(cell: SourceCell): string | null {
  return typeof cell === 'string' ? cell : (cell?.text ?? null);
}

/** A value in quotation marks, short enough for a message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
