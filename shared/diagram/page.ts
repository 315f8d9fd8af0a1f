import { type Drawing, escapeMarkup } from './svg';

/** How every document of ours lies on paper. */
export const PAGE_STYLE = `
@page { margin: 14mm; @bottom-right { content: counter(page) " / " counter(pages); font: 9px sans-serif; } }
@media print {
  :root { color-scheme: light; }
  body { max-width: none; padding: 0; }
  h2, h3, h2 + p { break-after: avoid; }
  tr, svg { break-inside: avoid; }
}`;

/** PDF readers stop at 200 inches. */
const LONGEST_SIDE = 19_000;

/** One page of the drawing's own size, which a print dialog scales to its paper. */
export function drawingPage(title: string, { svg, bounds }: Drawing): string {
  const scale = Math.min(1, LONGEST_SIDE / Math.max(bounds.width, bounds.height));
  const [width, height] = [bounds.width, bounds.height].map((side) => Math.ceil(side * scale));
  const style = `@page { size: ${width}px ${height}px; margin: 0; } svg { position: fixed; inset: 0; width: 100%; height: 100%; }`;
  return `<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>${escapeMarkup(title)}</title>\n<style>${style}</style>\n${svg}</html>\n`;
}
