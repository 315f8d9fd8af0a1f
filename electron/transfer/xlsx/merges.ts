import { isBlank } from '@shared/transfer/header';
import type { Merge, SourceCell, SourceRow } from '@shared/transfer/source-row';
import type { Package } from './package';

const MERGE = /<(?:\w+:)?mergeCell\s[^>]*?ref\s*=\s*["']\$?([A-Z]+)\$?(\d+):\$?([A-Z]+)\$?(\d+)["'][^>]*>/g;
/** A tag that two chunks share is whole with this much of the first. */
const OVERLAP_BYTES = 256;

/** An import opens its file more than once. */
let last: { fingerprint: string; merges: Merge[] } | undefined;

export function columnIndex(reference: string): number {
  let index = 0;
  for (let at = 0; at < reference.length && reference.charCodeAt(at) >= 65; at++)
    index = index * 26 + reference.charCodeAt(at) - 64;
  return index - 1;
}

/** A sheet lists its merged cells after its rows, so it is searched for them first, without being parsed. */
export async function readMerges(zip: Package, part: string): Promise<Merge[]> {
  const fingerprint = zip.fingerprint(part);
  if (last?.fingerprint === fingerprint) return last.merges;
  const merges: Merge[] = [];
  let tail: Buffer = Buffer.alloc(0);
  for await (const chunk of zip.bytes(part)) {
    const seam = Buffer.concat([tail, chunk.subarray(0, OVERLAP_BYTES)]);
    if (seam.includes('mergeCell') || chunk.includes('mergeCell')) {
      const text = tail.toString('latin1') + chunk.toString('latin1');
      for (const { 0: tag, 1: from = '', 2: line, 3: to = '', 4: lastLine, index } of text.matchAll(MERGE)) {
        if (index + tag.length <= tail.length) continue;
        merges.push({
          line: Number(line),
          lastLine: Number(lastLine),
          first: columnIndex(from),
          last: columnIndex(to),
        });
      }
    }
    tail = (chunk.length < OVERLAP_BYTES ? seam : chunk).subarray(-OVERLAP_BYTES);
  }
  last = { fingerprint, merges: merges.sort((a, b) => a.line - b.line) };
  return merges;
}

/** Gives each row the values of the merged cells that reach down into it. */
export class MergeFiller {
  readonly #merges: readonly Merge[];
  #next = 0;
  #open: { merge: Merge; value: SourceCell }[] = [];

  constructor(merges: readonly Merge[]) {
    this.#merges = merges;
  }

  fill(row: SourceRow): void {
    const { cells, line } = row;
    if (this.#open.length > 0) this.#open = this.#open.filter(({ merge }) => merge.lastLine >= line);
    // A row with no value of its own only makes the row above taller.
    if (this.#open.length > 0 && !cells.every(isBlank)) {
      for (const { merge, value } of this.#open) {
        if (!isBlank(cells[merge.first])) continue;
        while (cells.length < merge.first) cells.push(null);
        cells[merge.first] = value;
        row.filledDown = true;
      }
    }
    for (let merge = this.#merges[this.#next]; merge && merge.line <= line; merge = this.#merges[++this.#next]) {
      const value = cells[merge.first];
      if (merge.line < line || isBlank(value)) continue;
      row.merges ??= [];
      row.merges.push(merge);
      if (merge.lastLine > line) this.#open.push({ merge, value });
    }
  }
}
