import { notify } from '@renderer/base/notify';
import type { MenuEntry } from '@renderer/ui/dialogs';
import { isListing, listingOf } from '@shared/reports/listing';
import { plotOf } from '@shared/reports/plot';
import { type Rows, usedColumns, type View } from '@shared/reports/view';
import { rowFormatter } from '@shared/transfer/row-formats';
import { pngInBase64, saveDocument } from '../documents';

export function figureExports(name: string, result: Rows, view: View): MenuEntry[] {
  async function draw(): Promise<Parameters<typeof pngInBase64>[0]> {
    return (await import('@shared/reports/draw')).drawChart(plotOf(result, view));
  }
  /** A chart's figures are those of its pivot table. */
  function asText(format: 'csv' | 'tsv'): string {
    const pivot: View = { ...view, ...usedColumns(view), split: usedColumns(view).split, kind: 'pivot' };
    const { head, numeric, rows, totals, notes } = listingOf(result, pivot, Number.POSITIVE_INFINITY);
    const columns = head.map((label, place) => ({ name: label, kind: numeric[place] ? 'decimal' : 'text' }) as const);
    const formatter = rowFormatter(format, columns, { header: true, guardFormulas: true });
    const remarks = notes.map((note) => head.map((_, place) => (place === 0 ? note : '')));
    const lines = [...rows, ...(totals ? [totals] : []), ...remarks].map((row) => formatter.row(row));
    return formatter.head + lines.join('') + formatter.foot();
  }
  const save = (title: string, extension: string, write: () => string | Promise<string>): MenuEntry => ({
    title: `${title}…`,
    run: () => saveDocument({ title, name, extension }, write),
  });
  const pictures = [
    save('Chart as PNG', 'png', async () => pngInBase64(await draw())),
    save('Chart as SVG', 'svg', async () => (await draw()).svg),
  ];
  const figures = [
    save('Figures as CSV', 'csv', () => asText('csv')),
    {
      title: 'Copy the figures',
      run: () => navigator.clipboard.writeText(asText('tsv')).then(() => notify('Copied.')),
    },
  ];
  return [...(isListing(view) ? [] : pictures), ...(view.kind === 'scatter' ? [] : figures)];
}
