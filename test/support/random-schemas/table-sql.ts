import { familyOf, id, text } from './vocabulary';

/** MySQL wants parentheses round the default of a large type, and the column's own precision on the clock. */
function mySqlDefault(value, type) {
  if (/TEXT|JSON/.test(type) && !value.startsWith('(')) return `(${value})`;
  return value.replace(
    /^CURRENT_TIMESTAMP|NOW\(\)/g,
    (clock) => clock.replace('()', '') + (/\(\d\)/.exec(type)?.[0] ?? '()'),
  );
}

function defaultOf(column, side) {
  const isNew = !(column.on[0] && column.on[1]);
  // A new date without a default gives the rows zero dates, which MySQL's default mode refuses.
  const needsOne = column.required[side] && !column.isKey && isNew && column.family !== 'day';
  return column.default[side] ?? (needsOne ? familyOf(column).defaults[0] : undefined);
}

function columnSql(column, table, side, mysql) {
  const own = id(column.names[side]);
  const counts =
    table.counts[side] &&
    table.primary[side] &&
    !table.columns.some(({ family }) => family === 'generated') &&
    !table.check[side] &&
    !table.keyInExpressions;
  if (column.family === 'generated') {
    return `${own} BIGINT AS (${id(table.key.names[side])} + ${column.addend[side]}) ${column.stored[side] ? 'STORED' : 'VIRTUAL'}`;
  }
  const value = defaultOf(column, side);
  return [
    `${own} ${column.type[side]} ${column.required[side] ? 'NOT NULL' : mysql && table.primary[side]?.includes(column) ? '' : 'NULL'}`,
    value !== undefined && `DEFAULT ${mysql ? mySqlDefault(value, column.type[side]) : value}`,
    column.isKey && counts && 'AUTO_INCREMENT',
    column.invisible[side] && value !== undefined && 'INVISIBLE',
    column.comment[side] !== undefined && `COMMENT ${text(column.comment[side])}`,
    column.checked[side] && column.family === 'int' && `CHECK (${own} >= 0 AND (${own} != 99))`,
  ]
    .filter(Boolean)
    .join(' ');
}

function indexSql({ names, shape, ignored }, table, side, mysql) {
  const { unique, parts, descending, prefixed, comment } = shape[side];
  const present = parts.filter(({ on }) => on[side]);
  const partSql = (column) =>
    `${id(column.names[side])}${column.family === 'text' || (prefixed && column.family === 'string') ? '(5)' : ''}${descending ? ' DESC' : ''}`;
  const kind = unique && !table.partitions[side] ? 'UNIQUE' : 'INDEX';
  return (
    present.length > 0 &&
    `${kind} ${id(names[side])} (${present.map(partSql).join(', ')})${comment ? ` COMMENT ${text(comment)}` : ''}${ignored[side] && !unique ? (mysql ? ' INVISIBLE' : ' IGNORED') : ''}`
  );
}

export function tableSql(table, side, mysql) {
  const key = id(table.key.names[side]);
  const lines = [
    ...table.order[side].filter(({ on }) => on[side]).map((column) => columnSql(column, table, side, mysql)),
    table.primary[side]
      ? `PRIMARY KEY (${table.primary[side].map(({ names }) => id(names[side]))})`
      : table.referenced && `UNIQUE KEY target (${key})`,
    ...table.indexes.filter(({ on }) => on[side]).map((index) => indexSql(index, table, side, mysql)),
    ...table.extras.map((line) => line(side)),
    !mysql && table.check[side] && `CONSTRAINT ${id('in range')} CHECK (${key} < ${table.check[side]})`,
    ...table.keys
      .filter(({ on, column, parent }) => on[side] && column.on[side] && parent.on[side])
      .map(
        ({ names, column, parent, action }) =>
          `${names[side] ? `CONSTRAINT ${id(names[side])} ` : ''}FOREIGN KEY (${id(column.names[side])}) REFERENCES ${id(parent.names[side])} (${id(parent.key.names[side])}) ${action[side]}`,
      ),
  ];
  const ranges = 'PARTITION p0 VALUES LESS THAN (2), PARTITION p1 VALUES LESS THAN (50)';
  const partitions = {
    HASH: `PARTITION BY HASH (${key}) PARTITIONS 2`,
    RANGE: `PARTITION BY RANGE (${key}) (${ranges})`,
    LONGER: `PARTITION BY RANGE (${key}) (${ranges}, PARTITION ${id('the rest')} VALUES LESS THAN MAXVALUE)`,
  };
  return `CREATE TABLE ${id(table.names[side])} (\n${lines.filter(Boolean).join(',\n')}\n) ${table.options[side]} ${partitions[table.partitions[side]] ?? ''}`;
}
