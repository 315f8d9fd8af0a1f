import { PAGE_STYLE } from '../../diagram/page';
import { escapeMarkup } from '../../diagram/svg';
import type { Cell, Listing, Outline } from './outline';

const STYLE = `
:root { color-scheme: light dark; font: 14px/1.5 system-ui, sans-serif; }
body { max-width: 1100px; margin: 0 auto; padding: 16px 24px 64px; }
h2 { margin: 40px 0 4px; }
h3 { margin: 20px 0 4px; font-size: 14px; }
p { margin: 4px 0; white-space: pre-wrap; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 4px 12px 4px 0; border-bottom: 1px solid #8884; text-align: left; vertical-align: top; }
th { font-size: 12px; opacity: 0.75; }
td { white-space: pre-wrap; overflow-wrap: break-word; }
figure { max-height: 90vh; margin: 0; overflow: auto; border: 1px solid #8884; border-radius: 6px; background: #fff; }
figure svg { display: block; max-width: 100%; height: auto; }
#full-size:checked ~ figure svg { max-width: none; }
${PAGE_STYLE}
@media print {
  :root { font-size: 11px; }
  section { break-inside: avoid; }
  td { overflow-wrap: anywhere; min-width: 9ch; }
  a { color: inherit; }
  input, label { display: none; }
  figure { max-height: none; overflow: visible; border: 0; break-before: avoid; }
  figure svg { max-width: 100% !important; max-height: 85vh; }
}
`;

function cell(value: Cell): string {
  return typeof value === 'string' ? escapeMarkup(value) : `<a href="#${value.anchor}">${escapeMarkup(value.text)}</a>`;
}

function listing({ title, headings, rows }: Listing, level: string): string[] {
  const row = (tag: string, cells: readonly Cell[]): string =>
    `<tr>${cells.map((each) => `<${tag}>${cell(each)}</${tag}>`).join('')}</tr>`;
  return [
    `<${level}>${title}</${level}>`,
    '<table>',
    `<thead>${row('th', headings)}</thead>`,
    ...rows.map((each) => row('td', each)),
    '</table>',
  ];
}

/** One file that needs nothing else: no script, no font and no image from elsewhere. */
export function writeHtml({ title, overview, chapters }: Outline, svg: string): string {
  const lines = [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${escapeMarkup(title)}</title>`,
    `<style>${STYLE}</style>`,
    `<h1>${escapeMarkup(title)}</h1>`,
    ...overview.flatMap((each) => listing(each, 'h2')),
    '<h2>Diagram</h2>',
    '<p>Dashed lines are inferred from names. A type with a question mark allows NULL.</p>',
    '<input type="checkbox" id="full-size"> <label for="full-size">Full size</label>',
    `<figure>${svg}</figure>`,
    ...chapters.flatMap((chapter) => [
      `<section id="${chapter.anchor}">`,
      `<h2>${escapeMarkup(chapter.title)}</h2>`,
      ...chapter.paragraphs.map((text) => `<p>${escapeMarkup(text)}</p>`),
      ...chapter.listings.flatMap((each) => listing(each, 'h3')),
      '</section>',
    ]),
    '</html>',
  ];
  return `${lines.join('\n')}\n`;
}
