import { findDrift } from '@shared/contract/projects';
import { keysChangedBy } from '@shared/projects/outcome';
import { type Schema, withoutHistory } from '@shared/schema/model';
import { addColumn, addPreset, dropColumn, editColumn, withLength } from '@shared/schema-edit/columns';
import {
  addTable,
  currentTable,
  Draft,
  draftPlan,
  dropTable,
  EMPTY_DRAFT,
  openTable,
  updateTable,
} from '@shared/schema-edit/draft';
import { addIndex } from '@shared/schema-edit/keys';
import { typeColumnName, typeTableName } from '@shared/schema-edit/names';
import { rebaseDraft } from '@shared/schema-edit/rebase';
import { expect, test } from 'vitest';
import { type Kind, linkedProjectOn } from '../../support/linked-project';
import { scratchDatabase } from '../../support/mariadb';
import { serverText } from '../../support/schemas';

const WALKS = Number(process.env.TABLESMITH_PATH_WALKS ?? 3);
const STEPS = 12;
const KINDS: Kind[] = ['ci4', 'ci3', 'sql'];
const ACTIONS = [
  'edit',
  'save',
  'save',
  'apply',
  'apply',
  'save and migrate',
  'migrate',
  'roll back',
  'restart',
] as const;

function picker(seed: number) {
  let state = seed * 7919 + 1;
  return <T>(items: readonly T[]): T => {
    state = (state * 48271) % 2147483647;
    return items[(state >> 8) % items.length]!;
  };
}

/** One edit, as the designer's controls make it. */
function edited(base: Schema, given: Draft, pick: ReturnType<typeof picker>, name: string): Draft {
  const tables = withoutHistory(draftPlan(base, given).after).tables;
  const kind = pick(['add', 'add', 'rename', 'widen', 'drop', 'index', 'new table', 'rename table', 'drop table']);
  if (kind === 'new table') {
    const added = addTable(base, given);
    return updateTable(typeTableName(base, added, added.currentId!, name), added.currentId!, (entry) =>
      addPreset(entry, 'id'),
    );
  }
  const draft = openTable(base, given, pick(tables).name);
  const { id, table } = currentTable(draft)!;
  const at = table.columns.length > 1 ? pick([...table.columns.keys()].slice(1)) : undefined;
  const edit = (change: Parameters<typeof updateTable>[2]) => updateTable(draft, id, change);
  if (kind === 'rename table') return typeTableName(base, draft, id, name);
  if (kind === 'drop table' && tables.length > 1) return dropTable(draft, id);
  if (at === undefined || kind === 'add' || kind === 'drop table') {
    const short = edit((entry) =>
      editColumn(addColumn(entry), table.columns.length, (column) => withLength(column, 20)),
    );
    return typeColumnName(short, id, table.columns.length, name);
  }
  if (kind === 'rename') return typeColumnName(draft, id, at, name);
  if (kind === 'drop') return edit((entry) => dropColumn(entry, at));
  const { name: column, type } = table.columns[at]!;
  if (kind === 'index' && !table.indexes.some(({ parts }) => parts[0]?.column === column))
    return edit((entry) => addIndex(entry, 'plain', [column]));
  return edit((entry) => editColumn(entry, at, (each) => withLength(each, type.length! + 5)));
}

const outline = (schema: Schema) =>
  withoutHistory(schema)
    .tables.flatMap((table) =>
      table.columns.map(({ name, type }) => `${table.name}.${name} ${type.name === 'varchar' ? type.length : ''}`),
    )
    .sort();

test.for(Array.from({ length: WALKS }, (_, at) => at + 1))(
  'walk %i leaves files, history and database in agreement, with every edit in them',
  { timeout: 300_000 },
  async (seed) => {
    const pick = picker(seed);
    const kind = KINDS[seed % KINDS.length]!;
    await using p = await linkedProjectOn(kind);
    let draft = EMPTY_DRAFT;
    let wanted = outline((await p.standing()).schema);
    const trail: string[] = [kind];
    const allRan = (report?: { steps: { outcome: string; failure?: unknown }[] }) =>
      expect(report?.steps.filter(({ outcome }) => outcome !== 'done') ?? [], trail.join(', ')).toEqual([]);

    async function finish(action: string, base: Schema) {
      const plan = draftPlan(base, draft);
      if (keysChangedBy(plan).size === 0) return;
      const leave = pick([true, false]);
      if (action === 'apply') {
        const { report, result } = await p.apply(plan, leave);
        allRan(report);
        expect(result?.failure, trail.join(', ')).toBeUndefined();
      } else {
        const saved = await p.save(plan, { migrate: action !== 'save', leave });
        allRan(saved.report);
        expect([saved.linked, saved.notRecorded]).toEqual([true, undefined]);
      }
      draft = EMPTY_DRAFT;
    }

    for (let step = 0; step < STEPS; step++) {
      const { schema: base } = await p.standing();
      draft = rebaseDraft(base, draft).draft;
      expect(outline(draftPlan(base, draft).after), trail.join(', ')).toEqual(wanted);
      const action = pick(ACTIONS);
      trail.push(action);
      if (action === 'migrate') allRan(await p.run());
      else if (action === 'roll back') {
        await p.saveApplied();
        allRan(await p.run({ action: 'rollback', steps: pick([1, 1, 2]) }));
      } else if (action === 'restart') {
        await p.restart();
        draft = Draft.parse(JSON.parse(JSON.stringify(draft)));
      } else {
        draft = edited(base, draft, pick, `n${step}`);
        wanted = outline(draftPlan(base, draft).after);
        if (action !== 'edit') await finish(action, base);
      }
    }

    await finish('save', (await p.standing()).schema);
    await p.saveApplied();
    const { plan } = await p.host.call(findDrift, { dir: p.dir.path, target: p.target });
    expect([...keysChangedBy(plan)], trail.join(', ')).toEqual([]);
    allRan(await p.run());
    const end = await p.standing();
    expect([end.pending, end.unsaved, end.overtaken, outline(end.schema)], trail.join(', ')).toEqual([
      [],
      [],
      false,
      wanted,
    ]);

    await using fresh = await scratchDatabase();
    allRan(await p.run({ action: 'up' }, 'run', { ...p.target, database: fresh.name }));
    expect(await serverText(fresh), trail.join(', ')).toBe(await serverText(p.db));
  },
);
