import {
  applyRenames,
  findNamed,
  namesIn,
  objectsOf,
  type Plan,
  type Rename,
  type Schema,
  subjectOf,
} from '../schema/model';
import { parseSchema } from '../schema/parse';
import { outlineChange, ResolvedPlan, restrictedTo, sqlScript, touchedBy } from '../schema/plan';
import { printObject, printTable } from '../schema/print';
import { lossesOf } from '../schema/risk';
import { quoteId } from '../sql/quote';
import { findTable } from '../sql/table-names';
import type { ReviewedChange } from './model';
import { columnsPlanOf, mayCutValues } from './narrowings';
import { withOutcome } from './outcome';
import { factsOf, type StatementFacts, verbOf } from './statement-facts';

export interface StatementReview {
  changes: ReviewedChange[];
  /** Outside strict mode, the server would cut the values that do not fit. */
  mayCut: boolean;
}

export function needsReview(sql: string): boolean {
  return /^(CREATE|ALTER|DROP|RENAME|TRUNCATE|DELETE|UPDATE)$/.test(verbOf(sql));
}

function statedLosses({ table, droppedColumns, deletesRows }: StatementFacts): string[] {
  return [
    ...droppedColumns.map((column) => `The values of ${table}.${column} are deleted.`),
    ...(deletesRows ? [`${deletesRows === 'all' ? 'The rows' : 'Some rows'} of ${table} are deleted.`] : []),
  ];
}

function titleOf(sql: string): string {
  const line = sql.trim().replace(/\s+/g, ' ');
  return line.length > 100 ? `${line.slice(0, 100)}…` : line;
}

/** Where the schema is not known, a statement is taken at its word, and at its worst. */
export function reviewUnread(sql: string): StatementReview {
  if (verbOf(sql) === 'UPDATE') return { changes: [], mayCut: false };
  const facts = factsOf(sql);
  const losses = statedLosses(facts);
  if (/^\s*DROP\s+(TABLES?|DATABASE|SCHEMA)\b/i.test(sql)) losses.push('The rows of what it drops are deleted.');
  return { changes: [{ title: titleOf(sql), details: [], losses }], mayCut: facts.redefines };
}

/** Follows statements through a schema without a server, to say what each would change. */
export class Replay {
  readonly #start: Schema;
  #schema: Schema;
  #renames: Rename[] = [];
  #lastUpdate = '';
  /** For each statement that can cut values: its table's columns, from the start up to that statement. */
  readonly narrowings: Plan[] = [];

  constructor(start: Schema) {
    this.#start = start;
    this.#schema = start;
  }

  /** All the statements so far, as one plan. */
  get plan(): Plan {
    const after = this.#schema;
    const stands = (rename: Rename): boolean =>
      rename.kind === 'table'
        ? findNamed(after.tables, rename.to) !== undefined
        : findNamed(findNamed(after.tables, rename.table)?.columns ?? [], rename.to) !== undefined;
    return {
      before: this.#start,
      after,
      renames: this.#renames.filter((each) => each.from !== each.to && stands(each)),
    };
  }

  review(sql: string): StatementReview {
    const verb = verbOf(sql);
    if (verb === 'UPDATE') {
      this.#lastUpdate = sql.trim().replace(/;$/, '');
      return { changes: [], mayCut: false };
    }
    const facts = factsOf(sql);
    if (verb === 'DELETE' || verb === 'TRUNCATE') return reviewUnread(sql);
    if (verb === 'RENAME' && facts.renames.length > 1) {
      // Each rename sees the names that those before it left.
      const each = facts.renames.map(({ from, to }) => this.review(`RENAME TABLE ${quoteId(from)} TO ${quoteId(to)}`));
      return { changes: each.flatMap(({ changes }) => changes), mayCut: false };
    }
    try {
      return this.#follow(sql, facts);
    } catch {
      // The server may yet accept what the parser does not.
      return reviewUnread(sql);
    }
  }

  /** Only what the statement names is printed and read again, so a large schema costs no more than a small one. */
  #scriptFor(sql: string): string[] {
    const names = namesIn(sql);
    const schema = this.#schema;
    const objects = objectsOf(schema).filter(({ name }) => names.has(name.toLowerCase()));
    for (const object of objects) if (object.kind === 'trigger') names.add(object.table.toLowerCase());
    const tables = schema.tables.filter(({ name }) => names.has(name.toLowerCase()));
    const options = { vendor: schema.vendor };
    return [
      ...tables.map((table) => printTable(table, options)),
      ...objects.map((object) => printObject(object, options)),
    ];
  }

  #read(statements: string[]): Schema {
    const { schema, warnings } = parseSchema(sqlScript(statements));
    if (warnings[0]) throw new Error(warnings[0]);
    const { vendor, lowerCaseTableNames, charset, collation } = this.#schema;
    return { vendor, lowerCaseTableNames, ...schema, ...(!schema.charset && { charset, collation }) };
  }

  #follow(sql: string, facts: StatementFacts): StatementReview {
    const script = this.#scriptFor(sql);
    const before = this.#read(script);
    const after = this.#read([...script, sql.trim().replace(/;$/, '')]);
    const plan = ResolvedPlan.of({ before, after, renames: facts.renames });
    const makesAgain = /^\s*CREATE\s+TABLE\b/i.test(sql) && after.tables.length === before.tables.length;
    const doubles = after.tables.some(({ columns }) => columns.some((each) => findNamed(columns, each.name) !== each));
    if (makesAgain || doubles) return { changes: [], mayCut: false };

    const changes = plan.changes.map((change) => ({ ...outlineChange(change), losses: lossesOf(change) }));
    const narrowed = new Set(plan.changes.filter(mayCutValues).map((change) => subjectOf(change).name));
    // A column that is dropped and added again is no difference, yet its values are gone.
    const old = facts.table === undefined ? undefined : findTable(before, before.tables, facts.table);
    const droppedColumns = facts.droppedColumns.flatMap((name) => {
      const column = findNamed(old?.columns ?? [], name);
      return column && !column.generated ? column.name : [];
    });
    const said = changes.flatMap(({ losses }) => losses);
    const unsaid = old
      ? statedLosses({ ...facts, table: old.name, droppedColumns }).filter((loss) => !said.includes(loss))
      : [];
    if (unsaid.length > 0) changes.push({ title: titleOf(sql), details: [], losses: unsaid });

    const keys = touchedBy(plan.changes);
    const renamed = facts.renames.length > 0 ? applyRenames(this.#schema, facts.renames) : this.#schema;
    this.#schema = withOutcome(renamed, restrictedTo(plan.before, keys), restrictedTo(plan.after, keys));
    for (const rename of facts.renames) this.#note(rename);
    this.narrowings.push(...[...narrowed].flatMap((name) => columnsPlanOf(this.plan, name, this.#lastUpdate) ?? []));
    return { changes, mayCut: narrowed.size > 0 };
  }

  /** A rename of something that was renamed before continues that one. Something new has no old name. */
  #note(rename: Rename): void {
    const table = rename.kind === 'column' ? rename.table : undefined;
    const isEarlier = (each: Rename): boolean =>
      each.to === rename.from && (each.kind === 'column' ? each.table : undefined) === table;
    const origin = this.#renames.find((each) => each.kind === 'table' && each.to === table)?.from ?? table;
    const existed =
      origin === undefined
        ? findNamed(this.#start.tables, rename.from)
        : findNamed(findNamed(this.#start.tables, origin)?.columns ?? [], rename.from);
    const isNew = existed && !this.#renames.some(isEarlier);
    this.#renames = this.#renames.map((each) => {
      if (isEarlier(each)) return { ...each, to: rename.to };
      const follows = rename.kind === 'table' && each.kind === 'column' && each.table === rename.from;
      return follows ? { ...each, table: rename.to } : each;
    });
    if (isNew) this.#renames.push(rename);
  }
}
