import { applyPlan } from '@shared/contract/changes';
import type { Column } from '@shared/schema/model';
import { diffSchemas } from '@shared/schema/plan';
import * as columns from '@shared/schema-edit/columns';
import {
  currentTable,
  type Draft,
  draftPlan,
  EMPTY_DRAFT,
  openTable,
  type TableDraft,
  updateTable,
} from '@shared/schema-edit/draft';
import * as keys from '@shared/schema-edit/keys';
import { typeColumnName, typeTableName } from '@shared/schema-edit/names';
import { findObject, objectPlan } from '@shared/schema-edit/objects';
import { isError } from '@shared/schema-edit/problem';
import { problemsOf } from '@shared/schema-edit/problems';
import { matchReference, pointAt } from '@shared/schema-edit/references';
import { COLUMN_TYPES } from '@shared/schema-edit/type-catalogue';
import { has } from '@shared/sql/capabilities';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { liveSchema } from '../../support/schemas';

const SQL = `
  CREATE TABLE owners (id int unsigned PRIMARY KEY, code char(4) NOT NULL UNIQUE);
  CREATE TABLE kites (id int unsigned AUTO_INCREMENT PRIMARY KEY, owner_id int unsigned, name varchar(40) NOT NULL DEFAULT 'x' COMMENT 'c',
    price decimal(6,2), seen timestamp(3) NULL ON UPDATE CURRENT_TIMESTAMP(3), KEY by_name (name), KEY by_owner (owner_id), CONSTRAINT sane CHECK (price > 0),
    FOREIGN KEY (owner_id) REFERENCES owners (id));
  CREATE TABLE flights (kite_id int unsigned, FOREIGN KEY (kite_id) REFERENCES kites (id))`;

// VECTOR needs MariaDB 11.7 or MySQL 9.
const TYPES = COLUMN_TYPES.filter(({ name }) => name !== 'vector');

function typed(column: Column, name: string) {
  const changed = columns.withTypeName(column, name);
  return changed.type.values ? { ...changed, type: { ...changed.type, values: ['x', 'y'] } } : changed;
}

test('every type that the designer offers can be added as it comes', async () => {
  await using live = await liveSchema(SQL);
  const { schema } = await live.load();
  const offered = TYPES.filter(({ needs }) => !needs || has(schema.vendor, needs)).map(({ name }) => name);
  const draft = updateTable(openTable(schema, EMPTY_DRAFT, 'owners'), 1, (entry) =>
    offered.reduce(
      (now, name) => columns.editColumn(columns.addColumn(now), now.tracks.length, (column) => typed(column, name)),
      entry,
    ),
  );
  const plan = draftPlan(schema, draft);
  expect(problemsOf(schema, plan.after, currentTable(draft)!)).toEqual([]);
  expect((await live.host.call(applyPlan, { plan, target: live.target })).failure).toBeUndefined();
  expect(diffSchemas((await live.load()).schema, plan.after)).toEqual([]);
});

test('whatever edits raise no problem, the server accepts, and the result is the draft', async () => {
  const step = fc.tuple(fc.nat(12), fc.nat(999), fc.nat(999));
  const property = fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 9 }), async (steps) => {
    await using live = await liveSchema(SQL);
    const { schema } = await live.load();
    let draft = openTable(schema, EMPTY_DRAFT, 'kites');
    for (const [action, a, b] of steps) {
      const { table } = currentTable(draft)!;
      const at = a % table.columns.length;
      const pick = <T>(choices: readonly T[]) => choices[b % choices.length]!;
      const edit = (change: (entry: TableDraft) => TableDraft) => () => updateTable(draft, 1, change);
      const column = (change: (column: Column) => Column) => edit((entry) => columns.editColumn(entry, at, change));
      const [owners, keyAt] = [schema.tables.find(({ name }) => name === 'owners')!, table.foreignKeys.length];
      const actions: (() => Draft)[] = [
        () => typeColumnName(draft, 1, at, pick(['name', 'price', 'order', 'two words', 'größe'])),
        () => typeTableName(schema, draft, 1, pick(['gliders', 'owners', 'select'])),
        edit((entry) => columns.addColumn(entry, at)),
        edit((entry) => columns.dropColumn(entry, at)),
        edit((entry) => columns.moveColumn(entry, at, b % table.columns.length)),
        edit((entry) => columns.addPreset(entry, pick(['id', 'timestamps', 'soft-delete'] as const))),
        edit((entry) => keys.togglePrimaryKey(entry, table.columns[at]!.name)),
        edit((entry) =>
          keys.addIndex(entry, pick(['plain', 'unique', 'fulltext'] as const), [table.columns[at]!.name]),
        ),
        edit((entry) => {
          const started = keys.addForeignKey(entry, { columns: [''], referencedTable: '', referencedColumns: [''] });
          return matchReference(pointAt(started, keyAt, owners), keyAt, 0, owners);
        }),
        column((each) =>
          typed(each, pick(['bigint', 'decimal', 'double', 'char', 'text', 'enum', 'datetime', 'varbinary'])),
        ),
        column((each) => (each.type.length === undefined ? each : columns.withLength(each, pick([1, 6, 30, 300])))),
        column((each) => columns.withNullable(each, !each.nullable)),
        column((each) => columns.withDefaultKind(each, pick(['none', 'null', 'literal', 'expression'] as const))),
      ];
      const next = actions[action]!();
      if (!problemsOf(schema, draftPlan(schema, next).after, currentTable(next)!).some(isError)) draft = next;
    }
    const plan = draftPlan(schema, draft);
    expect((await live.host.call(applyPlan, { plan, target: live.target })).failure).toBeUndefined();
    expect(diffSchemas((await live.load()).schema, plan.after)).toEqual([]);
  });
  await fc.assert(property, { seed: 2, numRuns: 20 });
});

test.for(['trim_name', 'renamed'])(
  'a trigger that the server refuses as %s leaves the old one in place',
  async (name) => {
    await using live = await liveSchema(
      `${SQL}; CREATE TRIGGER trim_name BEFORE INSERT ON kites FOR EACH ROW SET NEW.name = TRIM(NEW.name)`,
    );
    const { schema } = await live.load();
    const old = findObject(schema, 'trigger', 'trim_name')!;
    const plan = objectPlan(schema, old, { ...old, name, body: 'SET NEW.missing = 1;' });
    const { failure } = await live.host.call(applyPlan, { plan, target: live.target });
    expect(failure?.error.message).toContain('missing');
    expect((await live.load()).schema.triggers).toEqual([old]);
  },
);
