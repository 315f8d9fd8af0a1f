import { type NumberStyle, numberStyle } from '@shared/transfer/sheet-values';
import type { Attributes, Package } from './package';
import { readStrings, SharedStrings } from './shared-strings';

export interface Workbook {
  sheets: { name: string; part: string; hidden: boolean }[];
  from1904: boolean;
  /** By a cell's style number. */
  styles: NumberStyle[];
  strings: SharedStrings;
  /** `pending`: it asks to be calculated when it is opened, as what a library wrote does. `unknown`: it does not say. */
  calculation: 'done' | 'pending' | 'unknown';
}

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

function awaitsCalculation({
  fullCalcOnLoad = '0',
  calcCompleted = '1',
  calcMode,
  calcOnSave = '1',
}: Attributes): boolean {
  const isOn = (value: string): boolean => value === '1' || value === 'true';
  return isOn(fullCalcOnLoad) || !isOn(calcCompleted) || (calcMode === 'manual' && !isOn(calcOnSave));
}

export async function readWorkbook(zip: Package): Promise<Workbook> {
  const main = (await zip.relationships('')).find(({ type }) => type === 'officeDocument')?.part ?? 'xl/workbook.xml';
  const related = await zip.relationships(main);
  const partOf = (wanted: string): string | undefined => related.find(({ type }) => type === wanted)?.part;
  const sheets: Workbook['sheets'] = [];
  let from1904 = false;
  let calculation: Workbook['calculation'] = 'unknown';
  await zip.read(main, {
    open: (tag, attributes) => {
      if (tag === 'workbookPr') from1904 ||= attributes.date1904 === '1' || attributes.date1904 === 'true';
      if (tag === 'calcPr') calculation = awaitsCalculation(attributes) ? 'pending' : 'done';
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
    strings: strings ? await readStrings(zip, strings) : new SharedStrings(),
    calculation,
  };
}
