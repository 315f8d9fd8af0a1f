import type { Hand } from './hand';

export function numberExpression({ pick }: Hand, limit: string): string {
  return pick(
    `{n} + ${limit}`,
    `({n}*${limit})`,
    `MOD({n}, ${limit})`,
    `{n} DIV ${limit}`,
    `IF({n} > ${limit}, 1, 0)`,
    `IFNULL({n}, ${limit})`,
    `CASE WHEN {n} IS NULL THEN ${limit} ELSE -{n} END`,
    `POWER({n}, ${limit})`,
    `CHAR_LENGTH({s}) + ${limit}`,
    `POSITION('a' IN {s}) + ${limit}`,
    `YEAR({d}) - ${limit}`,
    `EXTRACT(MONTH FROM {d}) * ${limit}`,
    `CONVERT({s}, SIGNED) + ${limit}`,
    `NULLIF({n}, ${limit})`,
    `DATEDIFF({d}, '2020-01-01') + ${limit}`,
  );
}

export function condition({ pick }: Hand, limit: string): string {
  return pick(
    `NOT ({n} > ${limit})`,
    `{n} != ${limit}`,
    `{n} NOT BETWEEN 1 AND ${limit}`,
    `{n} IN (${limit})`,
    `{n} NOT IN (1, ${limit})`,
    `!({n} = ${limit})`,
    `{s} NOT LIKE 'a%' && {n} < ${limit}`,
    `ISNULL({s}) OR {n} >= ${limit}`,
    `{s} RLIKE '^a' OR {n} <=> ${limit}`,
    `({n} > ${limit}) IS NOT FALSE`,
    `DATE({d}) > '2020-01-01' XOR {n} = ${limit}`,
    `LENGTH(TRIM({s})) > ${limit}`,
  );
}

function columnType(hand: Hand): string {
  const { pick, maybe, onMySql } = hand;
  const stored = () => pick('', ' VIRTUAL', ' STORED', !onMySql && ' PERSISTENT');
  const as = () => pick('AS', 'GENERATED ALWAYS AS');
  return pick<() => string>(
    () =>
      `${pick('INT', 'INTEGER', 'INT(11)', 'INT4', 'INT SIGNED', 'INT(5) ZEROFILL')} DEFAULT ${pick('«7¦8»', "'«7¦8»'", '+«7¦8»', '0«7¦8»', '«7¦8».0', '0x0«7¦8»')}`,
    () =>
      `${pick('BOOL', 'BOOLEAN', 'TINYINT(1)', 'TINYINT(1) UNSIGNED')} «NOT NULL¦NULL» DEFAULT ${pick('TRUE', 'FALSE', '0', "b'1'")}`,
    () =>
      `${pick('DECIMAL', 'NUMERIC', 'DEC', 'FIXED')}(«5¦6»,2) DEFAULT ${pick('1.005', '1', "'1.5'", '.5', '1e1', '-0')}`,
    () =>
      `${pick('FLOAT', 'REAL', 'DOUBLE PRECISION', 'FLOAT(30)', 'FLOAT(7,3)')}${maybe(' UNSIGNED')} DEFAULT ${pick('«1¦2».5', '«1¦2»e2', "'«1¦2».25'")}`,
    () =>
      `${pick('VARCHAR', 'CHARACTER VARYING', 'NVARCHAR', 'NATIONAL CHAR', 'CHAR')}(«9¦10»)${maybe(' BINARY', 0.3)} DEFAULT ${pick("'it''s'", '"x"', "'a' 'b'", '12', "N'é'", "'a\\\\b'", "''", "_utf8mb4'z'")}`,
    () =>
      `VARCHAR(20) ${pick('CHARSET utf8', 'CHARACTER SET latin1', 'COLLATE utf8mb4_bin', 'ASCII', 'CHARACTER SET binary', "COLLATE 'utf8_unicode_ci'")} COMMENT '«one¦two»'`,
    () =>
      `${pick('TEXT', 'TEXT(100)', 'TEXT(70000)', 'LONG', 'LONG VARCHAR', 'BLOB(300)', 'JSON', 'TINYTEXT BINARY')}«¦ NOT NULL»`,
    () =>
      `${pick('ENUM', 'SET')}('a', ${pick("'b '", '"b"', "'größe'")}, '«c¦d»') DEFAULT ${pick("'a'", "'A'", 'NULL')}`,
    () =>
      `${pick('DATETIME', 'TIMESTAMP NULL')} DEFAULT ${pick('NOW()', 'CURRENT_TIMESTAMP', 'LOCALTIME', "'2020-1-2'", '20200102', "'20-01-02 3:4:5'")}« ON UPDATE NOW()¦»`,
    () =>
      pick(
        "TIME DEFAULT '«1¦2»:30'",
        'TIME DEFAULT «1¦2»30',
        'YEAR DEFAULT 2«1¦2»',
        "DATE DEFAULT '2020/1/«1¦2»'",
        'BIT(4) DEFAULT «5¦6»',
        "BINARY(3) DEFAULT '«a¦b»'",
        "DATETIME(3) DEFAULT '2020-01-0«1¦2»'",
      ),
    () => `BIGINT ${as()} (${numberExpression(hand, '«2¦3»')})${stored()}`,
    () =>
      `DATE ${as()} (${pick('DATE({d} + INTERVAL «1¦2» DAY)', 'DATE_ADD({d}, INTERVAL «1¦2» DAY)', 'ADDDATE({d}, «1¦2»)', 'DATE_SUB({d}, INTERVAL «1¦2» MONTH)')})${stored()}`,
    () =>
      `VARCHAR(90) ${as()} (${pick("CONCAT({s}, '«a¦b»')", 'SUBSTRING({s} FROM «1¦2»)', 'CAST({n} + «1¦2» AS CHAR)', "JSON_UNQUOTE(JSON_EXTRACT({s}, '$.«a¦b»'))", onMySql && "{s}->>'$.«a¦b»'", "TRIM(LEADING '«a¦b»' FROM {s})")})`,
    () => `INT DEFAULT (${pick('«1¦2» + 1', 'FLOOR(«1¦2».5)', 'CEIL(«1¦2».5) MOD 7')})`,
    () => 'INT CHECK ({SELF} <> «2¦3»)',
  )();
}

function column(hand: Hand, name: string): string {
  return `{${name}} ${columnType(hand).replace('SELF', name)}`;
}

function key(hand: Hand, name: string): string {
  const { pick, maybe, onMySql } = hand;
  const named = maybe(` {${name}}`);
  return pick<() => string>(
    () => `${pick('KEY', 'INDEX')}${named} ({n}«¦, {d}»)`,
    () => `${pick('KEY', 'INDEX')}${named}${maybe(' USING BTREE')} ({s}(«5¦6») ${pick('ASC', 'DESC', '')}, {id})`,
    () => `${pick(`CONSTRAINT {${name}} UNIQUE`, `UNIQUE${named}`, `UNIQUE INDEX${named}`)} ({id}, {d}, «{n}¦{s}»)`,
    () => `${maybe(`CONSTRAINT {${name}} `)}CHECK (${condition(hand, '«2¦3»')})`,
    onMySql && (() => `INDEX${named} ((${pick('{n} + «2¦3»', 'MOD({n}, «2¦3»)', 'YEAR({d}) - «2¦3»')}))`),
  )();
}

function partitioning({ pick }: Hand): string {
  return pick(
    "RANGE (TO_DAYS({d})) (PARTITION {p1} VALUES LESS THAN (TO_DAYS('202«4¦3»-01-01')), PARTITION {p2} VALUES LESS THAN MAXVALUE)",
    'RANGE ({id}) (PARTITION {p1} VALUES LESS THAN («10¦20» * 10))',
    'LIST ({id} MOD 3) (PARTITION {p1} VALUES IN (0, 1 + «0¦2»), PARTITION {p2} VALUES IN (2))',
    'HASH (YEAR({d})) PARTITIONS «2¦3»',
    'KEY ({id}) PARTITIONS «2¦3»',
    "RANGE COLUMNS ({d}) (PARTITION {p1} VALUES LESS THAN ('202«4¦3»-01-01'))",
  );
}

/** A table with the columns id, n, s and d among others, and what is done to it afterwards. */
export function tableStatements(hand: Hand, name: string, parent: string): { create: string[]; later: string[] } {
  const { pick, maybe, random } = hand;
  const isPartitioned = random() < 0.08;
  const some = (most: number, make: (at: number) => string) =>
    Array.from({ length: Math.floor(random() * (most + 1)) }, (_, at) => make(at));
  const foreignKey = () =>
    `${pick('', 'CONSTRAINT ', `CONSTRAINT {${name}_fk} `)}FOREIGN KEY ${maybe(`{${name}_ix} `, 0.3)}({up}) REFERENCES {${parent}} ({id}) ON DELETE «${pick('RESTRICT', 'NO ACTION', 'SET NULL')}¦CASCADE»`;
  const link = isPartitioned ? 'none' : pick('none', 'none', 'none', 'inline', 'clause', 'later');
  const lines = [
    isPartitioned
      ? '{id} INT'
      : `{id} ${pick('INT PRIMARY KEY', 'INTEGER NOT NULL KEY', 'INT(10) UNSIGNED NOT NULL, PRIMARY KEY ({id})', 'SERIAL', 'INT UNIQUE')}`,
    '{n} INT',
    `{s} VARCHAR(40)${maybe(' -- the name\n', 0.2)}`,
    `{d} ${pick('DATE', 'DATETIME')}`,
    `{up} INT${link === 'inline' ? ` REFERENCES {${parent}} ({id})` : ''}`,
    ...some(3, (at) => column(hand, `c${at}`)),
    `${maybe(pick('/*!50705 {newer} INT, */', '/*!40101 {older} INT, */', '/*M!100100 {maria} INT, */', '/*!90900 {future} INT, */'), 0.15)} {last} «INT¦BIGINT»`,
    ...some(2, (at) => key(hand, `${name}_k${at}`)),
    ...(link === 'clause' ? [foreignKey()] : []),
  ];
  const options = [
    maybe(pick('ENGINE=InnoDB', 'ENGINE innodb', "ENGINE = 'InnoDB'")),
    maybe(pick('DEFAULT CHARSET=utf8', 'CHARACTER SET latin1', 'COLLATE utf8mb4_unicode_ci', 'CHARSET utf8mb4'), 0.3),
    maybe(pick("COMMENT '«one¦two»'", 'ROW_FORMAT=DYNAMIC', 'AUTO_INCREMENT=5', 'STATS_PERSISTENT=DEFAULT'), 0.3),
    isPartitioned ? `PARTITION BY ${partitioning(hand)}` : '',
  ];
  const alter = (clause: string) => `ALTER TABLE {${name}} ${clause}`;
  const later = pick<() => string[]>(
    () => [
      alter(
        `ADD${maybe(' COLUMN')} {added} ${pick('TINYINT(1) UNSIGNED', 'DEC(4,1) DEFAULT 1.25', 'VARCHAR(«5¦6») BINARY')} ${pick('', 'FIRST', 'AFTER {n}')}`,
      ),
    ],
    () => [alter(`ADD ${key(hand, `${name}_late`)}`)],
    () => [alter('MODIFY {s} VARCHAR(«50¦60») NOT NULL')],
    () => [
      alter('ADD {gone} INT, ADD KEY ({gone}, {n})'),
      alter(pick('DROP {gone}', 'CHANGE {gone} {kept} SMALLINT', 'RENAME COLUMN {gone} TO {kept}')),
    ],
    () => [alter('ALTER {n} SET DEFAULT «1¦2»')],
    () => [`CREATE INDEX {${name}_up} ON {${name}} ({up}${maybe(', {n}')})`],
    () => [`CREATE INDEX {brief} ON {${name}} ({d}) ALGORITHM=INPLACE`, `DROP INDEX {brief} ON {${name}}`],
    () => [`RENAME TABLE {${name}} TO {${name}_old}, {${name}_old} TO {${name}}`],
  );
  return {
    create: [
      `CREATE TABLE ${maybe('IF NOT EXISTS ', 0.3)}{${name}} (\n  ${lines.join(',\n  ')}\n) ${options.join(' ')}`,
    ],
    later: [...(link === 'later' ? [alter(`ADD ${foreignKey()}`)] : []), ...(random() < 0.35 ? later() : [])],
  };
}
