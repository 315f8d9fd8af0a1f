import { formatCount } from '@shared/base/format';
import type { ImportFormat } from '@shared/transfer/options';
import type { SourceRow } from '@shared/transfer/source-row';

/** Every row of a file, before titles, the header and empty rows are told apart. */
export interface RawSource {
  format: ImportFormat;
  /** These three are known once the first rows have been read. */
  encoding?: string;
  separator?: string;
  sheets?: string[];
  /** The keys of JSON objects, which grow as rows are read. */
  keys?: string[];
  rows: AsyncGenerator<SourceRow[]>;
  fraction(): number;
}

/** What the reader changed or passed over, with the first line and the count of each kind. */
export class ReadingNotes {
  readonly #entries = new Map<string, { line: number; count: number }>();

  add(note: string, line = 0): void {
    const entry = this.#entries.get(note);
    if (entry) entry.count++;
    else this.#entries.set(note, { line, count: 1 });
  }

  list(): string[] {
    return [...this.#entries].map(([note, { line, count }]) => {
      const more = count > 1 ? ` and ${formatCount(count - 1)} more` : '';
      return line > 0 ? `Line ${line}${more}: ${note}` : note;
    });
  }
}
