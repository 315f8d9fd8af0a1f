import { type NumberStyle, numberStyle, unescapeSheetText } from '@shared/transfer/sheet-values';
import type { Package } from './package';

export interface Workbook {
  sheets: { name: string; part: string; hidden: boolean }[];
  from1904: boolean;
  /** By a cell's style number. */
  styles: NumberStyle[];
  strings: string[];
}

/** Cells refer to shared strings by number, so these must all be held in memory. */
const MAX_SHARED_STRING_BYTES = 512 * 1024 * 1024;

async function readStyles(zip: Package, part: string): Promise<NumberStyle[]> {
  const codes = new Map<string | undefined, string | undefined>();
  const styles: NumberStyle[] = [];
  let section = '';
  await zip.read(part, {
    open: (tag, { numFmtId, formatCode }) => {
      if (tag === 'numFmts' || tag === 'cellXfs') section = tag;
      else if (tag === 'numFmt' && section === 'numFmts') codes.set(numFmtId, formatCode);
      else if (tag === 'xf' && section === 'cellXfs') styles.push(numberStyle(Number(numFmtId), codes.get(numFmtId)));
    },
    close: (tag) => {
      if (tag === section) section = '';
    },
  });
  return styles;
}

/** Gathers the text of `t` and `v` elements, without the phonetic guides of East Asian text. */
export class TextGatherer {
  #gathered = '';
  #inText = false;
  #phonetic = false;

  open(tag: string): void {
    if (tag === 'rPh') this.#phonetic = true;
    this.#inText = (tag === 't' || tag === 'v') && !this.#phonetic;
  }

  text(text: string): void {
    if (this.#inText) this.#gathered += text;
  }

  close(tag: string): void {
    if (tag === 'rPh') this.#phonetic = false;
    this.#inText = false;
  }

  take(): string {
    const text = this.#gathered;
    this.#gathered = '';
    return text.includes('_x') ? unescapeSheetText(text) : text;
  }
}

async function readStrings(zip: Package, part: string): Promise<string[]> {
  if (zip.size(part) > MAX_SHARED_STRING_BYTES) throw new Error('its shared strings exceed 512 MiB');
  const strings: string[] = [];
  const gatherer = new TextGatherer();
  await zip.read(part, {
    open: (tag) => gatherer.open(tag),
    text: (text) => gatherer.text(text),
    close: (tag) => {
      gatherer.close(tag);
      if (tag === 'si') strings.push(gatherer.take());
    },
  });
  return strings;
}

export async function readWorkbook(zip: Package): Promise<Workbook> {
  const main = (await zip.relationships('')).find(({ type }) => type === 'officeDocument')?.part ?? 'xl/workbook.xml';
  const related = await zip.relationships(main);
  const partOf = (wanted: string): string | undefined => related.find(({ type }) => type === wanted)?.part;
  const sheets: Workbook['sheets'] = [];
  let from1904 = false;
  await zip.read(main, {
    open: (tag, attributes) => {
      if (tag === 'workbookPr') from1904 ||= attributes.date1904 === '1' || attributes.date1904 === 'true';
      if (tag !== 'sheet') return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const part = related.find((link) => link.id === id && link.type === 'worksheet')?.part;
      const { name = '', state = 'visible' } = attributes;
      if (part) sheets.push({ name, part, hidden: state !== 'visible' });
    },
  });
  if (sheets.length === 0) throw new Error('it has no worksheet');
  const [styles, strings] = [partOf('styles'), partOf('sharedStrings')];
  return {
    sheets,
    from1904,
    styles: styles ? await readStyles(zip, styles) : [],
    strings: strings ? await readStrings(zip, strings) : [],
  };
}
