// Every column holds, in row n, a value that fits each type of its family, so no change has a reason to fail.

export const NAMES = [
  'id',
  'title',
  'order',
  'a b',
  'na`me',
  "o'neil",
  'q"uote',
  'größe',
  '名前',
  '2fa',
  'x-y',
  'a.b',
  'select',
  'semi;colon',
  'back\\slash',
  '/*c*/',
  '?',
  'KEY',
  'p(x)',
];
export const TEXTS = [
  '',
  'x',
  "it's",
  'a\\b',
  'line\nbreak',
  '"q"',
  'NULL',
  'é',
  '-- c',
  '%_',
  ';',
  'CURRENT_TIMESTAMP',
  '0',
];

export const id = (name: string) => `\`${name.replaceAll('`', '``')}\``;
export const text = (value: string) => `'${value.replaceAll('\\', '\\\\').replaceAll("'", "''")}'`;

export const ENCODINGS = [
  '',
  '',
  ' COLLATE utf8mb4_bin',
  ' CHARACTER SET latin1',
  ' CHARACTER SET utf8 COLLATE utf8_unicode_ci',
];
export const FAMILIES = {
  int: {
    types: ['INT', 'INTEGER UNSIGNED', 'BIGINT', 'smallint(3)', 'TINYINT', 'mediumint(6) zerofill', 'BOOL'],
    defaults: ['0', "'7'", 'TRUE', '(1 + 2)'],
    value: (n) => `${n}`,
  },
  decimal: {
    types: ['DECIMAL', 'numeric(8,2)', 'DECIMAL(30,12) UNSIGNED', 'FLOAT', 'DOUBLE PRECISION', 'float(7,3)'],
    defaults: ['0', "'2'", '3.0', '1e1'],
    value: (n) => `${n}`,
  },
  string: {
    types: ['VARCHAR(20)', 'varchar(40)', 'CHAR(20)', 'VARCHAR(191)'],
    defaults: TEXTS.map(text),
    value: (n) => text(`${n}é'\\`),
    encoded: true,
  },
  text: {
    types: ['TEXT', 'TINYTEXT', 'MEDIUMTEXT', 'varchar(300)'],
    defaults: TEXTS.map(text),
    value: (n) => text(`${n}\nline`),
    encoded: true,
  },
  member: {
    types: ["ENUM('1a','2a','3a')", "enum('3a','it''s','1a','a,b\\\\','2a')", "SET('1a','2a','3a','x')"],
    defaults: ["'1a'", "'3a'"],
    value: (n) => `'${n}a'`,
    encoded: true,
  },
  moment: {
    types: ['DATETIME', 'datetime(3)', 'TIMESTAMP', 'TIMESTAMP(6)'],
    defaults: ['CURRENT_TIMESTAMP', "'2020-1-2 3:04:05'", 'NOW() ON UPDATE NOW()'],
    value: (n) => `'2021-02-0${n} 10:00:00'`,
  },
  bytes: {
    types: ['VARBINARY(8)', 'varbinary(30)'],
    defaults: ["x'ff00'", "'ab'", '0x41', "''"],
    value: (n) => `x'0${n}ff'`,
  },
  bits: { types: ['BIT(4)', 'bit(9)'], defaults: ["b'101'", '3'], value: (n) => `${n}` },
  json: { types: ['JSON', 'LONGTEXT'], defaults: ["'{}'", `'["a"]'`], value: (n) => `'{"n": ${n}}'` },
};
/** The families that only `addMySqlFeatures` uses. */
export const MYSQL_FAMILIES = {
  document: {
    types: ['JSON'],
    defaults: ["('[]')", '(JSON_ARRAY())', "(JSON_OBJECT('n', JSON_ARRAY(7)))"],
    value: (n) => `'{"n": [${n}, 9]}'`,
  },
  day: {
    types: ['DATE', 'DATETIME'],
    defaults: ["'2020-01-02'", "'0000-00-00'", '(CURRENT_DATE)'],
    value: (n) => `'2021-02-0${n}'`,
  },
  place: { types: ['POINT', 'GEOMETRY'], defaults: ['(POINT(0, 0))'], value: (n) => `POINT(${n}, 1)` },
  earth: {
    types: ['POINT'],
    defaults: ['(ST_SRID(POINT(0, 0), 4326))'],
    value: (n) => `ST_SRID(POINT(${n}, 1), 4326)`,
  },
};
export const familyOf = ({ family }) => FAMILIES[family] ?? MYSQL_FAMILIES[family];
export const ROWS = [1, 2, 3];
