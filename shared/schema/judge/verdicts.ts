import { findTable } from '../../sql/table-names';
import {
  changedAspects,
  changedOptions,
  sameCheck,
  sameForeignKey,
  sameIndex,
  sameObject,
  samePartitioning,
} from '../compare';
import {
  type Column,
  findNamed,
  objectKey,
  objectsOf,
  type Schema,
  type SchemaObject,
  type Table,
  withObjects,
} from '../model';
import { ResolvedPlan, type TablePair } from '../plan';
import type { Doubts } from './doubts';

/** The file's table, in the server's words wherever its own would show a difference that is none. */
function judgedTable(pair: TablePair, built: Table, written: Table): Table {
  const { before: live, after: goal } = pair;
  const column = (own: Column): Column => {
    const [there, made] = [findNamed(live.columns, own.name), findNamed(built.columns, own.name)];
    if (!there || !made || there.blindSpot || changedAspects(there, own, pair).length === 0) return own;
    return changedAspects(there, made, { ...pair, after: built }).length === 0 ? { ...made, name: own.name } : own;
  };
  /** What the server passed over, as MySQL does a column's own REFERENCES, stays if the database has it or `isNew`. */
  function parts<Part extends { name: string }>(
    of: (table: Table) => readonly Part[],
    same: (a: Part, b: Part, tableOfA: Table) => boolean,
    isNew: (part: Part) => boolean = () => false,
  ): Part[] {
    const twin = (part: Part, table: Table): Part | undefined => {
      const namesake = findNamed(of(table), part.name);
      return namesake && same(namesake, part, table) ? namesake : undefined;
    };
    const isAlike = (own: Part, made: Part): boolean => same({ ...own, name: made.name }, made, goal);
    const passedOver = of(goal).filter((own) => !findNamed(of(built), own.name));
    const kept = passedOver.filter(
      (own) => twin(own, live) || (isNew(own) && !of(built).some((made) => isAlike(own, made))),
    );
    // The name that a server gives a key can depend on whether it checks the rows.
    const made = of(built).filter((part) => twin(part, live) || !kept.some((own) => isAlike(own, part)));
    return [...made.map((part) => twin(part, live) ?? twin(part, goal) ?? part), ...kept];
  }
  const isRespelled =
    changedOptions(live.options, goal.options).length > 0 && changedOptions(live.options, built.options).length === 0;
  const keepsPartitioning = [live, built].some(({ partitioning }) => samePartitioning(partitioning, goal.partitioning));
  return {
    ...goal,
    columns: goal.columns.map(column),
    indexes: parts(
      ({ indexes }) => indexes,
      (a, b, table) => sameIndex(a, table, b, built),
    ),
    foreignKeys: parts(
      ({ foreignKeys }) => foreignKeys,
      sameForeignKey,
      (key) => key.columns.some((name) => !findNamed(live.columns, name)),
    ),
    checks: parts(({ checks }) => checks, sameCheck),
    options: isRespelled ? built.options : written.options,
    partitioning: keepsPartitioning ? goal.partitioning : built.partitioning,
  };
}

/** The server's spelling of each clause that the file gives as a constant. The others come from the clock. */
function judgedSchedule(written: string, built: string): string {
  const clauses = (schedule: string): string[] => schedule.split(/\s+(?=(?:STARTS|ENDS)\b)/i);
  const keyword = (clause: string): string | undefined => /^\w+/.exec(clause)?.[0].toUpperCase();
  const judged = (own: string): string => {
    const isConstant = keyword(own) === 'EVERY' || /^\w+\s*('[^']*'|"[^"]*"|\d+)$/.test(own);
    return (isConstant && clauses(built).find((made) => keyword(made) === keyword(own))) || own;
  };
  return clauses(written).map(judged).join(' ');
}

function judgedObject(live: SchemaObject, built: SchemaObject, written: SchemaObject): SchemaObject {
  if (live.kind === 'view')
    return sameObject(live, built) ? { ...built, name: written.name, definer: written.definer } : written;
  const head =
    built.kind === 'event' && written.kind === 'event'
      ? { schedule: judgedSchedule(written.schedule, built.schedule) }
      : 'returns' in built && { returns: built.returns };
  return sameObject(live, { ...live, ...head }) ? { ...written, ...head } : written;
}

/** The file's schema without its false differences. `answer` is what a server made of the things in doubt. */
export function withVerdicts(file: Schema, doubts: Doubts, answer: Schema): Schema {
  // A server that ignores case gives its names back in its own spelling.
  const built = answer.lowerCaseTableNames
    ? ResolvedPlan.of({ before: answer, after: file, renames: [] }).before
    : answer;
  const pairs = new Map(doubts.tables.map((pair) => [pair.after.name, pair]));
  const tables = file.tables.map((written) => {
    const pair = pairs.get(written.name);
    const made = pair && findTable(built, built.tables, written.name);
    return pair && made && made.unsupported === undefined ? judgedTable(pair, made, written) : written;
  });
  const lives = new Map(doubts.objects.map(({ before }) => [objectKey(before), before]));
  const builts = new Map(objectsOf(built).map((object) => [objectKey(object), object]));
  const objects = objectsOf(file).map((written) => {
    const [live, made] = [lives.get(objectKey(written)), builts.get(objectKey(written))];
    return live && made ? judgedObject(live, made, written) : written;
  });
  return withObjects({ ...file, tables }, objects);
}
