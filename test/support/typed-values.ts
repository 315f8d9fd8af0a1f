import type { ScratchDatabase } from './mariadb';

/** Types with values at their ends, as SQL, written apart from the product's own boundary values. */
export const TYPED_VALUES: Record<string, string[]> = {
  TINYINT: ['0', '1', '-128', '127'],
  'TINYINT UNSIGNED': ['2', '69', '255'],
  SMALLINT: ['2020', '-32768'],
  INT: ['0', '20200131', '2147483647'],
  'INT(4) UNSIGNED ZEROFILL': ['1', '4294967295'],
  BIGINT: ['1', '9007199254740993', '-9223372036854775808'],
  'BIGINT UNSIGNED': ['0', '18446744073709551615'],
  'DECIMAL(5,2)': ['1', '1.5', '-999.99'],
  'DECIMAL(24,4)': ['0.0001', '99999999999999999999.9999'],
  FLOAT: ['1.5', '0.1', '1.2345678'],
  DOUBLE: ['2', '0.1', '1e300'],
  'BIT(1)': ['0', '1'],
  'BIT(64)': ['49', '18446744073709551615'],
  'CHAR(4)': ["'1'", "'0012'", "''"],
  'VARCHAR(30)': ["'1e2'", "'12'", "'2020-01-31'", "'10:30:00'", "'a '", "'😀'", '\'{"a":1}\''],
  'VARCHAR(30) CHARSET utf8mb3': ["'名'", "'1'"],
  'VARCHAR(30) CHARSET latin1': ["'é'", "'b'"],
  'VARCHAR(100)': ["REPEAT('é', 100)", "'2020'"],
  TEXT: ["'1.5'", "REPEAT('x', 300)"],
  'BINARY(4)': ["x'FF000100'", "'2020'"],
  'VARBINARY(30)': ["x'C3A9'", "x'FF'", "'1'"],
  BLOB: ["'a'", "x'00'"],
  "ENUM('0','1')": ["'0'", "'1'"],
  "ENUM('2','1','0','2020')": ["'2'", "'0'", "'2020'"],
  "ENUM('1','2')": ["'1'", "'2'"],
  "ENUM('1.5','1')": ["'1.5'", "'1'"],
  "ENUM('a','b')": ["'a'", "'b'"],
  "ENUM('c','b','a')": ["'a'", "'c'"],
  "SET('a','b')": ["'a,b'", "'b'", "''"],
  "SET('b','c','a')": ["'b,a'"],
  "SET('2','1')": ["'1'", "'2,1'"],
  YEAR: ['0', '2020'],
  DATE: ["'2020-01-31'", "'9999-12-31'"],
  TIME: ["'10:30:00'", "'-838:59:59'"],
  'TIME(3)': ["'00:00:01.5'"],
  DATETIME: ["'2020-01-31 00:00:00'", "'1000-01-01 23:59:59'"],
  'DATETIME(6)': ["'2020-01-31 23:59:59.999999'"],
  TIMESTAMP: ["'2020-01-31 10:30:00'"],
  JSON: ["'1'", '\'{"a": [1, 2]}\''],
  POINT: ['POINT(1, 2)'],
  GEOMETRY: ['POINT(1, 2)', 'LINESTRING(POINT(0, 0), POINT(1, 2))'],
};
export const TYPES = Object.keys(TYPED_VALUES);

/** Retypes that keep every value, which no report may name. */
export const HARMLESS: [string, string][] = [
  ['TINYINT', 'SMALLINT'],
  ['TINYINT', 'DECIMAL(5,2)'],
  ['TINYINT UNSIGNED', 'INT'],
  ['SMALLINT', 'FLOAT'],
  ['INT', 'BIGINT'],
  ['INT', 'DOUBLE'],
  ['BIGINT', 'VARCHAR(30)'],
  ['BIGINT UNSIGNED', 'DECIMAL(24,4)'],
  ['DECIMAL(5,2)', 'DECIMAL(24,4)'],
  ['BIT(1)', 'TINYINT'],
  ['CHAR(4)', 'VARCHAR(30)'],
  ['VARCHAR(30)', 'VARCHAR(100)'],
  ['VARCHAR(30) CHARSET utf8mb3', 'VARCHAR(30)'],
  ['VARCHAR(30) CHARSET latin1', 'VARCHAR(30) CHARSET utf8mb3'],
  ['VARCHAR(100)', 'TEXT'],
  ['VARBINARY(30)', 'BLOB'],
  ["ENUM('0','1')", 'TINYINT'],
  ["ENUM('0','1')", 'BIT(1)'],
  ["ENUM('0','1')", "ENUM('2','1','0','2020')"],
  ["ENUM('2','1','0','2020')", 'INT(4) UNSIGNED ZEROFILL'],
  ["ENUM('1','2')", 'INT'],
  ["ENUM('1.5','1')", 'DECIMAL(5,2)'],
  ["ENUM('a','b')", "ENUM('c','b','a')"],
  ["ENUM('a','b')", "SET('a','b')"],
  ["SET('a','b')", 'VARCHAR(30)'],
  ['YEAR', 'SMALLINT'],
  ['DATE', 'DATETIME'],
  ['TIME', 'TIME(3)'],
  ['TIMESTAMP', 'DATETIME(6)'],
  ['POINT', 'GEOMETRY'],
];

const isBytes = (type: string) => /BINARY|BLOB|POINT|GEOMETRY/.test(type);
const isNumber = (type: string) => /^(\w*INT\b(?<!POINT)|DECIMAL|FLOAT|DOUBLE|BIT|YEAR)/.test(type);
const isMoment = (type: string) => /^(DATE|TIME)/.test(type);

export interface Reading {
  type: string;
  /** Null for NULL. */
  text: string | null;
  bytes: string | null;
}

/** Each row's values as a client sees them. */
export async function readValues(
  db: ScratchDatabase,
  table: string,
  columns: { name: string; type: string }[],
  order = '1',
) {
  const list = columns.flatMap(({ name, type }) => [
    isBytes(type) ? `HEX(${name})` : `HEX(CONVERT(${name}${type.startsWith('BIT') ? ' + 0' : ''} USING utf8mb4))`,
    `HEX(CAST(${name}${type === 'FLOAT' ? ' + 0e0' : ''} AS BINARY))`,
  ]);
  const rows = await db.rows(`SELECT ${list} FROM ${table} ORDER BY ${order}`);
  return rows.map((row) =>
    columns.map(({ type }, at): Reading => {
      const hex = row[at * 2];
      return {
        type,
        text: hex === null ? null : Buffer.from(String(hex), 'hex').toString('latin1'),
        bytes: row[at * 2 + 1],
      };
    }),
  );
}

function plainly({ type, text }: Reading) {
  const [, sign, whole, fraction = '', power = '0'] = /^(-?)(\d+)(?:\.(\d+))?(?:e(-?\d+))?$/.exec(text!) ?? [];
  // Text that spells a number in an unusual way does not read as the number does.
  if (whole === undefined || (!isNumber(type) && /^-?0\d|e/.test(text!)))
    return text!
      .replace(/(\.\d*?)0+$/, '$1')
      .replace(/\.$/, '')
      .replace(/ 00:00:00$/, '');
  const digits = (whole + fraction).replace(/0+$/, '');
  return /^0*$/.test(digits) ? '0' : `${sign}${BigInt(digits)}^${whole.length + Number(power) - digits.length}`;
}

/** 1.50 reads as 1.5 does, midnight as its day, and bytes as the text that they store. */
export function readAlike(a: Reading, b: Reading) {
  // A FLOAT shows only six of its digits.
  if (a.type === 'FLOAT' && b.type === 'FLOAT') return a.bytes === b.bytes;
  if (a.text === null || b.text === null || a.text === b.text) return a.text === b.text;
  if ((isBytes(a.type) || isBytes(b.type)) && a.bytes === b.bytes && !isNumber(a.type) && !isNumber(b.type))
    return true;
  return [a, b].some(({ type }) => isNumber(type) || isMoment(type)) && plainly(a) === plainly(b);
}
