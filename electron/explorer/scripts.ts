import { AppError } from '@shared/base/error';
import type { NamedObject, ScriptKind } from '@shared/contract/explorer';
import type { ColumnFacts } from '@shared/rows/table-facts';
import { quoteId } from '@shared/sql/quote';
import { showColumns } from '../catalog/column-facts';
import type { Session } from '../connections/session';

/** A script to edit and run in the object's own database. Values are the editor's named parameters. */
export async function scriptFor(session: Session, object: NamedObject, script: ScriptKind): Promise<string> {
  const name = quoteId(object.name);
  if (script === 'CREATE') return createScript(session, object);
  if (script === 'DROP') return `DROP ${object.kind.toUpperCase()} ${name};\n`;

  const columns = await showColumns(session, name);
  const parameterNames = columns.map((column) => column.name.replace(/\W/g, '_').replace(/^(?=\d)/, '_'));
  const parameter = (column: ColumnFacts): string => {
    const index = columns.indexOf(column);
    const wanted = parameterNames[index] ?? '';
    return parameterNames.indexOf(wanted) === index ? `:${wanted}` : `:${wanted}_${index + 1}`;
  };
  const list = (items: string[]): string => items.map((item) => `  ${item}`).join(',\n');
  const names = (some: ColumnFacts[]): string => list(some.map((column) => quoteId(column.name)));

  const key = columns.filter((column) => column.inPrimaryKey);
  const writable = columns.filter((column) => !column.generated && !column.autoIncrement);
  const where =
    key.length > 0
      ? `WHERE ${key.map((column) => `${quoteId(column.name)} = ${parameter(column)}`).join(' AND ')};\n`
      : 'WHERE FALSE; -- There is no primary key: write the condition that finds your rows.\n';
  if (script === 'SELECT') return `SELECT\n${names(columns)}\nFROM ${name}\nLIMIT 1000;\n`;
  if (script === 'DELETE') return `DELETE FROM ${name}\n${where}`;
  if (script === 'INSERT')
    return `INSERT INTO ${name} (\n${names(writable)}\n) VALUES (\n${list(writable.map(parameter))}\n);\n`;
  const values = writable.filter((column) => !column.inPrimaryKey);
  const assignments = (values.length > 0 ? values : key).map(
    (column) => `${quoteId(column.name)} = ${parameter(column)}${column.inPrimaryKey ? '_new' : ''}`,
  );
  return `UPDATE ${name} SET\n${list(assignments)}\n${where}`;
}

async function createScript(session: Session, { kind, name }: NamedObject): Promise<string> {
  const [row = {}] = await session.records(`SHOW CREATE ${kind.toUpperCase()} ${quoteId(name)}`);
  const sql = Object.entries(row).find(([column]) => /^(Create [A-Z]|SQL Original Statement)/.test(column))?.[1];
  if (!sql) {
    throw new AppError('no-privilege', `This account may not read the definition of ${name}.`, {
      hint: 'Log in as its definer, or with an account that may show routines.',
    });
  }
  if (kind === 'table' || kind === 'view' || !sql.includes(';')) return `${sql};\n`;
  let delimiter = '$$';
  while (sql.includes(delimiter)) delimiter += '$';
  return `DELIMITER ${delimiter}\n${sql}\n${delimiter}\nDELIMITER ;\n`;
}
