import { type FormatColumn, type FormatRow, isNumericKind, type RowFormatter } from '../transfer/row-formats';

/** Widths come from this many rows. Later ones are printed as they arrive, so that memory stays bounded. */
const MEASURED_ROWS = 1000;
const MAX_PADDED_WIDTH = 120;
const WIDE = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Hangul}\p{Emoji_Presentation}\u3000-\u30ff\uff01-\uff60]/gu;
const NAMED: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Control characters are spelt out, so that a value cannot drive the terminal. */
function printable(value: string | null): string {
  return (
    value?.replace(/\p{Cc}/gu, (code) => NAMED[code] ?? `\\x${code.charCodeAt(0).toString(16).padStart(2, '0')}`) ??
    'NULL'
  );
}

function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : [...text.replace(/\p{M}/gu, '').replace(WIDE, '..')].length;
}

/** A boxed table for a terminal. */
export function textTable(columns: readonly FormatColumn[]): RowFormatter {
  const names = columns.map(({ name }) => printable(name));
  const numeric = columns.map(({ kind }) => isNumericKind(kind));
  let held: string[][] | undefined = [];
  let widths: number[] = [];

  const rule = (): string => `+${widths.map((width) => '-'.repeat(width + 2)).join('+')}+\n`;
  const line = (cells: readonly string[]): string => {
    const padded = cells.map((cell, index) => {
      const padding = ' '.repeat(Math.max(0, (widths[index] ?? 0) - widthOf(cell)));
      return numeric[index] && cells !== names ? padding + cell : cell + padding;
    });
    return `| ${padded.join(' | ')} |\n`;
  };
  const release = (rows: string[][]): string => {
    held = undefined;
    widths = names.map((name, index) =>
      Math.min(MAX_PADDED_WIDTH, Math.max(widthOf(name), ...rows.map((row) => widthOf(row[index] ?? '')))),
    );
    return rule() + line(names) + (rows.length > 0 ? rule() : '') + rows.map(line).join('');
  };

  return {
    head: '',
    row(row: FormatRow): string {
      if (!held) return line(row.map(printable));
      return held.push(row.map(printable)) < MEASURED_ROWS ? '' : release(held);
    },
    foot: () => (held ? release(held) : '') + rule(),
  };
}

/** Each row as a list of its columns, laid out as the `mysql` client does for `\G`. Values keep their lines. */
export function verticalText(columns: readonly FormatColumn[]): RowFormatter {
  const names = columns.map(({ name }) => printable(name));
  const width = Math.max(...names.map(widthOf));
  const labels = names.map((name) => ' '.repeat(width - widthOf(name)) + name);
  const stars = '*'.repeat(27);
  let count = 0;
  return {
    head: '',
    row(row: FormatRow): string {
      const lines = row.map(
        (value, index) => `${labels[index]}: ${value?.replace(/[^\n\t]+/g, printable) ?? 'NULL'}\n`,
      );
      return `${stars} ${++count}. row ${stars}\n${lines.join('')}`;
    },
    foot: () => '',
  };
}
