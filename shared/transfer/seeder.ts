import { isReservedClassName, pascalName, phpString } from '../codegen/php';
import { distinctNames, type FormatColumn, type FormatKind, type RowFormatter } from './row-formats';

const ROWS_PER_INSERT = 100;

/** CodeIgniter finds a seeder by its file name, so a name that is a valid class name is kept as it is. */
export function seederClassName(fileName: string): string {
  const name = /^[A-Za-z_]\w*$/.test(fileName) ? fileName : pascalName(fileName);
  return /^[A-Za-z_]/.test(name) && !isReservedClassName(name) && !/^seeder$/i.test(name) ? name : `Seed${name}`;
}

/** Only integers that PHP holds exactly are numbers: a float would lose digits. */
function phpCell(value: string | null, kind: FormatKind): string {
  if (value === null) return 'null';
  if (kind === 'binary') return `hex2bin('${value.slice(2)}')`;
  return kind === 'integer' && /^(?:0|-?[1-9]\d{0,17})$/.test(value) ? value : phpString(value);
}

/** A CodeIgniter 4 seeder that inserts the rows. */
export function seederFormatter(columns: readonly FormatColumn[], table: string, className: string): RowFormatter {
  const keys = distinctNames(columns.map(({ name }) => name)).map(phpString);
  const opening = '        $table->insertBatch([\n';
  const closing = '        ]);\n';
  let count = 0;
  return {
    head: `<?php

namespace App\\Database\\Seeds;

use CodeIgniter\\Database\\Seeder;

class ${className} extends Seeder
{
    public function run(): void
    {
        $table = $this->db->table(${phpString(table)});

`,
    row: (row) => {
      const cells = columns.map(({ kind }, index) => `${keys[index]} => ${phpCell(row[index] ?? null, kind)}`);
      const before = count % ROWS_PER_INSERT > 0 ? '' : count > 0 ? closing + opening : opening;
      count++;
      return `${before}            [${cells.join(', ')}],\n`;
    },
    foot: () => `${count > 0 ? closing : ''}    }\n}\n`,
  };
}
