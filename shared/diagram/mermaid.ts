import { primaryColumnsOf, type Relationship, uniqueKeysOf } from '../relations/relationships';
import { type Column, sameName, type Table } from '../schema/model';
import { freeName } from '../schema-edit/draft';

/** Mermaid has no escapes inside its quotes. */
function quoted(text: string): string {
  return `"${text.replace(/["`]/g, "'").replace(/[%\\<>~\p{Cc}]/gu, ' ')}"`;
}

/** A bare word that Mermaid does not read as a keyword of its own. */
function word(name: string): string {
  const plain = name.replace(/\W/g, '_');
  return /^(\d|(pk|fk|uk)$)/i.test(plain) ? `_${plain}` : plain;
}

function attribute(table: Table, column: Column): string {
  const isPrimary = primaryColumnsOf(table).includes(column.name);
  const keys = [
    isPrimary && 'PK',
    table.foreignKeys.some(({ columns }) => columns.some((name) => sameName(name, column.name))) && 'FK',
    !isPrimary && uniqueKeysOf(table).some((key) => key.length === 1 && key[0] === column.name) && 'UK',
  ];
  const note = [word(column.name) !== column.name && column.name, column.comment].filter(Boolean).join(': ');
  const parts = [word(column.type.name), word(column.name), keys.filter(Boolean).join(', '), note && quoted(note)];
  return `    ${parts.filter(Boolean).join(' ')}`;
}

/** An `erDiagram`. Inferred relationships are dashed. Table names are always quoted, since `order` or `to` may be keywords. */
export function writeMermaid(tables: readonly Table[], relationships: readonly Relationship[]): string {
  const entities = new Map<string, { name: string }>();
  for (const { name } of tables) {
    const plain = quoted(name).slice(1, -1);
    entities.set(name, { name: plain === name ? name : freeName(plain, [...tables, ...entities.values()]) });
  }
  const entity = (table: string): string => `"${entities.get(table)?.name}"`;
  const links = relationships
    .filter(({ child, parent }) => entities.has(child) && entities.has(parent))
    .map(({ child, parent, columns, optional, unique, inferred }) => {
      const line = `${optional ? '|o' : '||'}${inferred ? '..' : '--'}${unique ? 'o|' : 'o{'}`;
      return `  ${entity(parent)} ${line} ${entity(child)} : ${quoted(columns.join(', '))}`;
    });
  const blocks = tables.flatMap((table) => [
    `  ${entity(table.name)} {`,
    ...table.columns.map((column) => attribute(table, column)),
    '  }',
  ]);
  return `${['erDiagram', ...blocks, ...links].join('\n')}\n`;
}
