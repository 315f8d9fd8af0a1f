import type { MigrationFile } from './formats/format';
import type { MigrationFormat, MigrationSettings } from './settings';

const SIGNS: readonly [MigrationFormat, RegExp][] = [
  ['ci4', /CodeIgniter\\Database\\/],
  ['ee', /ExpressionEngine\\Service\\Migration/],
  ['refinery', /Rougin\\Refinery/],
  ['sprint', /@property \$dbforge/],
  ['ci3', /\bclass\s+Migration_/i],
];

/** The settings that would write another file like this one. */
export function settingsLike({ fileName, text }: MigrationFile): MigrationSettings | undefined {
  const format = fileName.endsWith('.sql') ? 'sql' : SIGNS.find(([, sign]) => sign.test(text))?.[0];
  const separator = /^\d{4}([-_]?)\d\d\1\d\d\1\d{6}_/.exec(fileName)?.[1];
  if (format !== 'ci4') return format && { format, numbering: separator === undefined ? 'sequential' : 'timestamp' };
  return {
    format,
    timestampFormat: separator === '' ? 'YmdHis_' : separator === '_' ? 'Y_m_d_His_' : 'Y-m-d-His_',
    namespace: /^\s*namespace\s+([\w\\]+)\s*;/m.exec(text)?.[1],
  };
}
