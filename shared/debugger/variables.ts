import { type Span, SqlText } from '../refactor';
import type { Routine, Table, Trigger } from '../schema/model';
import { quoteId } from '../sql/quote';
import type { ValueForm, Variable } from './model';

function formOf(type: string): ValueForm {
  const bare = type.replace(/\(.*\)/s, '');
  if (/\bTYPE\s+OF\b/i.test(bare)) return 'raw';
  if (/^bit\b/i.test(bare)) return 'bits';
  if (/^(geom\w*|(multi)?(point|linestring|polygon))\b/i.test(bare)) return 'shape';
  const holdsBytes = /^(\w*blob|(long\s+)?(var)?binary|vector)\b|\b(set|charset)\s+binary\b|\bbyte\b/i;
  return holdsBytes.test(bare) ? 'bytes' : 'text';
}

/** MariaDB's rows have fields that only the server knows, so those that the program mentions are taken. */
function fieldsOf(body: SqlText, row: string): Variable[] {
  return body.tokens.flatMap((_, at) => {
    const isField = body.name(at)?.toLowerCase() === row.toLowerCase() && body.word(at + 1) === '.';
    const field = isField && body.word(at - 1) !== '.' ? body.name(at + 2) : undefined;
    if (field === undefined) return [];
    return [{ name: `${row}.${field}`, sql: `${quoteId(row)}.${quoteId(field)}`, type: 'field', form: 'raw' }];
  });
}

function variablesNamed(body: SqlText, name: string, type: string): Variable[] {
  return /^ROW\b/i.test(type) ? fieldsOf(body, name) : [{ name, sql: quoteId(name), type, form: formOf(type) }];
}

/** A scope with further names in it. They hide any that are spelled the same. */
export function withVariables(scope: readonly Variable[], added: readonly Variable[]): Variable[] {
  const root = ({ name, type }: Variable): string =>
    (type === 'field' ? name.replace(/\..*/s, '') : name).toLowerCase();
  const hidden = new Set(added.map(root));
  const distinct = new Map(added.map((variable) => [variable.name.toLowerCase(), variable]));
  return [...scope.filter((variable) => !hidden.has(root(variable))), ...distinct.values()];
}

export function declaresVariables(sql: SqlText, { from }: Span): boolean {
  return !/^(CURSOR|CONDITION|HANDLER)$/.test(sql.word(from + 2));
}

export function declaredBy(sql: SqlText, head: Span): Variable[] {
  const names = [head.from + 1];
  let at = head.from + 2;
  for (; sql.word(at) === ','; at += 2) names.push(at + 1);
  const type = sql.written({ from: at, to: sql.find({ ...head, from: at }, /^DEFAULT$/) });
  return names.flatMap((name) => variablesNamed(sql, sql.name(name) ?? sql.string(name) ?? '', type));
}

/** The counter or the row of MariaDB's FOR loop. */
export function loopVariables(sql: SqlText, head: Span): Variable[] {
  const name = sql.name(head.from + 1) ?? '';
  const counts = sql.written(head).includes('..') && !sql.isQuery(head.from + 3);
  return variablesNamed(sql, name, counts ? 'BIGINT' : 'ROW');
}

export function parametersOf({ parameters, sqlMode }: Routine, body: SqlText): Variable[] {
  const sql = new SqlText(parameters, sqlMode);
  return sql.split(sql.whole).flatMap(({ from, to }) => {
    const at = sql.skip(from, /^(IN|OUT|INOUT)$/);
    return variablesNamed(body, sql.name(at) ?? '', sql.written({ from: at + 1, to }));
  });
}

export function rowsOf({ event }: Trigger, table: Table | undefined): Variable[] {
  const rows = [...(/INSERT/i.test(event) ? [] : ['OLD']), ...(/DELETE/i.test(event) ? [] : ['NEW'])];
  return (table?.columns ?? []).flatMap(({ name, type }) =>
    rows.map((row) => ({
      name: `${row}.${name}`,
      sql: `${row}.${quoteId(name)}`,
      type: type.name,
      form: formOf(type.name),
    })),
  );
}

export function userVariablesIn({ tokens }: SqlText): Variable[] {
  return tokens
    .filter(({ kind, text }) => kind === 'variable' && !text.startsWith('@@'))
    .map(({ text }) => ({ name: text, sql: text, type: 'user variable', form: 'raw' }));
}
