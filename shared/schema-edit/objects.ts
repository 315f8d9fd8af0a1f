import { objectsOf, type Plan, type Schema, type SchemaObject, sameName, withObjects } from '../schema/model';
import { tokenize } from '../sql/lexer';
import { findTable } from '../sql/table-names';
import { freeName } from './draft';
import { error, expressionFault, type Finding, nameFault } from './problem';

type EditableKind = Exclude<SchemaObject['kind'], 'sequence'>;

export function newObject(schema: Schema, kind: EditableKind, table?: string): SchemaObject {
  const name = freeName(`new_${kind}`, [...objectsOf(schema), ...schema.tables]);
  const body = 'BEGIN\n  \nEND';
  switch (kind) {
    case 'view':
      return { kind, name, body: 'SELECT 1 AS example' };
    case 'trigger':
      return { kind, name, body, table: table ?? schema.tables[0]?.name ?? '', timing: 'BEFORE', event: 'INSERT' };
    case 'procedure':
      return { kind, name, body, parameters: '' };
    case 'function':
      return { kind, name, body: 'BEGIN\n  RETURN 0;\nEND', parameters: '', returns: 'int', deterministic: true };
    case 'event':
      return { kind, name, body, schedule: 'EVERY 1 DAY' };
  }
}

export function findObject(schema: Schema, kind: EditableKind, name: string | undefined): SchemaObject | undefined {
  if (kind === 'view' && name !== undefined) return findTable(schema, schema.views, name);
  return objectsOf(schema).find((object) => object.kind === kind && object.name === name);
}

/** People end a body with a semicolon, which is not part of it. */
export function withBodyTrimmed(object: SchemaObject): SchemaObject {
  return { ...object, body: object.body.trim().replace(/;$/, '').trimEnd() };
}

/** The edited object takes the place of the `existing` one, which for a trigger is its place in the firing order. */
export function objectPlan(before: Schema, existing: SchemaObject | undefined, edited: SchemaObject): Plan {
  const object = withBodyTrimmed(edited);
  const objects = objectsOf(before).map((other) => (other === existing ? object : other));
  return { before, after: withObjects(before, existing ? objects : [...objects, object]), renames: [] };
}

function bodyFault({ kind, body }: SchemaObject): string | undefined {
  const tokens = tokenize(body);
  if (tokens.length === 0) return kind === 'view' ? 'Write a SELECT.' : 'Write a statement, or a BEGIN ... END block.';
  if (tokens.some(({ unterminated }) => unterminated)) return 'A quote is never closed.';
  if (tokens[0]?.upper === 'DELIMITER') return 'Leave DELIMITER out: the body is sent as one statement.';
  const several = tokens.slice(0, -1).some(({ kind, text }) => kind === 'symbol' && text === ';');
  if (several && kind === 'view') return 'A view is one SELECT.';
  const isBlock = tokens.slice(-4).some(({ upper }) => upper === 'END');
  return several && !isBlock ? 'Put several statements between BEGIN and END.' : undefined;
}

function kindFindings(schema: Schema, object: SchemaObject): Finding[] {
  switch (object.kind) {
    case 'view':
    case 'sequence':
      return [];
    case 'trigger':
      return error('table', !schema.tables.some(({ name }) => name === object.table) && 'Choose a table.');
    case 'event':
      return error(
        'schedule',
        /^\s*(EVERY|AT)\s+\S/i.test(object.schedule)
          ? expressionFault(object.schedule)
          : "Write a schedule such as EVERY 1 DAY, or AT '2030-01-01 00:00:00'.",
      );
    default: {
      // Parameters read from a server often carry comments, and may end with one.
      const parameters = tokenize(object.parameters).map(({ text }) => text);
      return [
        ...error('parameters', parameters.length > 0 && expressionFault(parameters.join(' '), { commas: true })),
        ...error('returns', object.kind === 'function' && !object.returns?.trim() && 'Give the type that it returns.'),
      ];
    }
  }
}

export function objectFindings(schema: Schema, existing: SchemaObject | undefined, object: SchemaObject): Finding[] {
  const siblings = objectsOf(schema).filter((other) => other !== existing && other.kind === object.kind);
  const rivals = object.kind === 'view' ? [...siblings, ...schema.tables] : siblings;
  const taken = rivals.some(({ name }) => sameName(name, object.name));
  return [
    ...error('name', nameFault(object.name) ?? (taken && `The name ${object.name} is in use.`)),
    ...kindFindings(schema, object),
    ...error('body', bodyFault(object)),
  ];
}
