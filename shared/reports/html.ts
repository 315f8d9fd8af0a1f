import { AppError, fromErrorInfo, toErrorInfo } from '../base/error';
import { PAGE_STYLE } from '../diagram/page';
import { escapeMarkup } from '../diagram/svg';
import { drawChart } from './draw';
import { captionOf, isListing, type Listing, listingOf } from './listing';
import { plotOf } from './plot';
import { type Report, type ReportRun, type Section, sectionName } from './report';

const MOST_LISTED_ROWS = 10_000;
/** How many characters of a table fit across the paper. */
const PAGE_CHARACTERS = { portrait: 98, landscape: 135 };
/** Longer text is folded. */
const WIDEST_TEXT = 20;

const STYLE = `
:root { font: 14px/1.5 system-ui, sans-serif; color: #1c2028; background: #fff; }
body { max-width: 900px; margin: 0 auto; padding: 16px 24px 64px; }
h1 { margin-bottom: 0; }
h2 { margin: 32px 0 4px; font-size: 18px; }
p { margin: 4px 0; white-space: pre-wrap; overflow-wrap: anywhere; }
.facts, .null { color: #5c6472; }
.note { color: #8a5700; }
.wide { overflow-x: auto; }
svg { display: block; }
section > svg { max-width: 100%; height: auto; }
table { min-width: 50%; margin-top: 8px; border-collapse: collapse; font-size: 12px; }
th, td { padding: 3px 8px; border-bottom: 1px solid #e1e4ea; text-align: left; vertical-align: top; }
th { border-color: #5c6472; }
td { white-space: pre-wrap; }
.long { min-width: ${WIDEST_TEXT}ch; overflow-wrap: anywhere; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
td.number { white-space: nowrap; }
.totals td { border-top: 1px solid #5c6472; font-weight: 600; }
${PAGE_STYLE}
@media print { .wide { overflow: visible; } table { zoom: var(--fit); } section > svg { max-height: 85vh; } }
`;

function paragraph(text: string | undefined, look?: string): string[] {
  return text ? [`<p${look ? ` class="${look}"` : ''}>${escapeMarkup(text)}</p>`] : [];
}

/** Paper cannot scroll, so a table that is too wide for it is printed smaller. */
function fitOf({ head, numeric, rows, totals = [] }: Listing, landscape: boolean): number {
  const widths = head.map((name, place) => {
    const longest = [totals, ...rows].reduce((most, row) => Math.max(most, row[place]?.length ?? 4), 0);
    return Math.max(numeric[place] ? longest : Math.min(longest, WIDEST_TEXT), Math.min(name.length, WIDEST_TEXT)) + 3;
  });
  return Math.min(1, PAGE_CHARACTERS[landscape ? 'landscape' : 'portrait'] / widths.reduce((a, b) => a + b, 0));
}

function table(listing: Listing, landscape: boolean): string[] {
  const { head, numeric, rows, totals, notes } = listing;
  function cells(tag: 'th' | 'td', row: readonly (string | null)[]): string {
    const written = row.map((text, place) => {
      const looks = [numeric[place] && 'number', text === null ? 'null' : text.length > WIDEST_TEXT && 'long'];
      const look = looks.filter(Boolean).join(' ');
      return `<${tag}${look && ` class="${look}"`}>${escapeMarkup(text ?? 'NULL')}</${tag}>`;
    });
    return written.join('');
  }
  return [
    ...notes.flatMap((note) => paragraph(note, 'note')),
    `<div class="wide"><table style="--fit: ${fitOf(listing, landscape).toFixed(3)}">`,
    `<thead><tr>${cells('th', head)}</tr></thead>`,
    ...rows.map((row) => `<tr>${cells('td', row)}</tr>`),
    // Not a tfoot, which would be printed under every page as if it were that page's total.
    ...(totals ? [`<tr class="totals">${cells('td', totals)}</tr>`] : []),
    '</table></div>',
  ];
}

function figure({ sql, view }: Section, { answers }: ReportRun, landscape: boolean): string[] {
  if (!sql.trim()) return [];
  const answer = answers.find((each) => each.sql === sql);
  if (!answer) throw new AppError('not-run', 'Its query has not been run.');
  if ('error' in answer) throw fromErrorInfo(answer.error);
  if (answer.rows.length === 0) return paragraph('No rows.', 'facts');
  if (!isListing(view)) return [drawChart(plotOf(answer, view)).svg];
  return [...paragraph(captionOf(view), 'facts'), ...table(listingOf(answer, view, MOST_LISTED_ROWS), landscape)];
}

/** One file that needs nothing else. A section that failed fails the whole, so that no report looks complete and is not. */
export function writeReport(report: Report, run: ReportRun): string {
  const { title, landscape, sections } = report;
  const values = run.parameters.map(({ name, type, value }) => `${name}: ${type === 'null' ? 'NULL' : value}`);
  function body(section: Section, index: number): string[] {
    try {
      const heading = section.title ? [`<h2>${escapeMarkup(section.title)}</h2>`] : [];
      return ['<section>', ...heading, ...paragraph(section.text), ...figure(section, run, landscape), '</section>'];
    } catch (error) {
      const info = toErrorInfo(error);
      throw fromErrorInfo({ ...info, message: `${sectionName(section, index)}: ${info.message}` });
    }
  }
  const lines = [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${escapeMarkup(title)}</title>`,
    `<style>${STYLE}${landscape ? '@page { size: landscape; }' : ''}</style>`,
    `<h1>${escapeMarkup(title)}</h1>`,
    ...paragraph([run.database, run.at, ...values].filter(Boolean).join(' · '), 'facts'),
    ...sections.flatMap(body),
    '</html>',
  ];
  return `${lines.join('\n')}\n`;
}
