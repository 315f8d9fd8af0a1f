import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const LINKS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/**
 * A workbook laid out as Excel saves one, from each sheet's rows and merged cells.
 * Styles: 1 a date, 2 a date and time, 3 five digits, 4 a time.
 */
export function workbook(
  sheets: Record<string, string>,
  { strings = [] as string[], from1904 = false, calcPr = '' } = {},
) {
  const names = Object.keys(sheets);
  const link = (id: string, type: string, target: string) =>
    `<Relationship Id="${id}" Type="${LINKS}/${type}" Target="${target}"/>`;
  const parts = {
    '_rels/.rels': `<Relationships>${link('r', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${link('s', 'styles', 'styles.xml')}${link('t', 'sharedStrings', '/xl/sharedStrings.xml')}
      ${names.map((_, at) => link(`w${at}`, 'worksheet', `worksheets/sheet${at}.xml`)).join('')}</Relationships>`,
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${LINKS}"><workbookPr date1904="${from1904}"/>
      <sheets>${names.map((name, at) => `<sheet name="${name}" r:id="w${at}"/>`).join('')}</sheets>${calcPr}</workbook>`,
    'xl/styles.xml': `<styleSheet ${MAIN}><numFmts><numFmt numFmtId="164" formatCode="[$-409]d/m/yy\\ h:mm;@"/><numFmt numFmtId="165" formatCode="00000"/></numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${[0, 14, 164, 165, 21].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
    'xl/sharedStrings.xml': `<sst ${MAIN}>${strings.map((xml) => `<si>${xml.startsWith('<') ? xml : `<t>${xml}</t>`}</si>`).join('')}</sst>`,
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/worksheets/sheet${at}.xml`,
        `<worksheet ${MAIN}><sheetData>${sheets[name]!.replace(/(?=<mergeCells)|$/, '</sheetData>')}</worksheet>`,
      ]),
    ),
  };
  const zip = new ZipFile();
  for (const [name, xml] of Object.entries(parts)) zip.addBuffer(Buffer.from(xml), name);
  zip.end();
  return buffer(zip.outputStream);
}
