import { AppError } from '../base/error';
import type { Plan, Schema } from '../schema/model';
import { parseSchema } from '../schema/parse';
import { changesToSql, diffSchemas, ResolvedPlan, sqlScript } from '../schema/plan';
import { printTable } from '../schema/print';
import { isName, tokenize, tokenValue } from '../sql/lexer';
import { type Statement, splitStatements } from '../sql/splitter';

function describes(text: string, schema: Schema): boolean {
  try {
    return diffSchemas(parseSchema(text).schema, schema).length === 0;
  } catch (error) {
    if (error instanceof AppError) return false;
    throw error;
  }
}

function createsTable({ sql }: Statement, name: string): boolean {
  const tokens = tokenize(sql, {}, 8);
  const named = tokens[tokens.findIndex(({ text }) => text === '(') - 1];
  return tokens[0]?.upper === 'CREATE' && tokens[1]?.upper === 'TABLE' && isName(named) && tokenValue(named) === name;
}

function append(text: string, statements: readonly string[]): string {
  if (statements.length === 0) return text;
  const last = splitStatements(text).at(-1);
  const unfinished = last !== undefined && !/^\s*[^\s\-#/]|^\s*\/\//.test(text.slice(last.end));
  const closed = unfinished ? `${text.slice(0, last.end)};${text.slice(last.end)}` : text;
  return `${closed.trimEnd()}\n\n${sqlScript(statements).trim()}\n`.trimStart();
}

/** Restates each changed CREATE TABLE where it stands. Nothing when that would lose a comment or break a later statement. */
function editInPlace(text: string, { before, after, renames, steps = [] }: Plan): string | undefined {
  const statements = splitStatements(text);
  const options = { vendor: after.vendor };
  const changes = diffSchemas(before, after, renames);
  if (changes.some(({ kind }) => kind !== 'alter-table' && kind !== 'create-table')) return undefined;
  const holdsRows = statements.some(({ sql }) => /^(INSERT|REPLACE|LOAD)\b/i.test(sql));
  // A step with `interim` only moves rows that are there; any other may add some.
  if (steps.some(({ interim }) => holdsRows || !interim)) return undefined;
  const altered = new Set(changes.flatMap((change) => (change.kind === 'alter-table' ? change.after.name : [])));
  const position = (name: string): number => statements.findIndex((statement) => createsTable(statement, name));

  const edits: { statement: Statement; sql: string }[] = [];
  for (const table of after.tables.filter(({ name }) => altered.has(name))) {
    const statement = statements[position(table.name)];
    if (!statement || holdsRows) return undefined;
    const hasComment = tokenize(statement.sql, { comments: true }).some(({ kind }) => kind === 'comment');
    const pointsAhead = table.foreignKeys.some(({ referencedTable }) => {
      const parent = position(referencedTable);
      return parent < 0 || parent > position(table.name);
    });
    if (hasComment || pointsAhead) return undefined;
    edits.push({ statement, sql: printTable(table, options) });
  }
  const edited = edits
    .sort((a, b) => b.statement.start - a.statement.start)
    .reduce((whole, { statement, sql }) => whole.slice(0, statement.start) + sql + whole.slice(statement.end), text);
  return append(
    edited,
    changesToSql(
      changes.filter(({ kind }) => kind === 'create-table'),
      options,
    ),
  );
}

/**
 * The text of a .sql file with a plan carried out in it, and everything else as it was. Where a CREATE TABLE cannot
 * safely be restated, the ALTER statements are added at the end. The result is read back to prove it.
 */
export function applyToSqlFile(text: string, plan: Plan): string {
  if (!describes(text, plan.before)) {
    throw new AppError('file-changed', 'The file has changed since the designer read it.', {
      hint: 'Close this dialog: the designer reads it again and carries your edits over.',
    });
  }
  const inPlace = editInPlace(text, plan);
  if (inPlace !== undefined && describes(inPlace, plan.after)) return inPlace;
  const statements = changesToSql(ResolvedPlan.of(plan).changes, { vendor: plan.after.vendor });
  const appended = append(text, statements);
  if (describes(appended, plan.after)) return appended;
  throw new AppError(
    'cannot-edit-file',
    'These changes cannot be written into this file so that it reads back the same.',
    {
      hint: 'Save them as a migration instead; the plain SQL format gives a script.',
    },
  );
}
