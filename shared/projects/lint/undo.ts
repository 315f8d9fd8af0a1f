import { countOf } from '../../base/format';
import { listDifferences } from '../../schema/checklist';
import { type Difference, findNamed, indexServes } from '../../schema/model';
import { ResolvedPlan } from '../../schema/plan';
import { differingObjects } from '../mismatches';
import { lostData } from './data-rules';
import { Lineage } from './lineage';
import { findingAt, type LintFinding, type Place, type RanFile } from './model';

const MOST_NAMED = 5;

/** A column in another place, or the index that the server made for a foreign key, stops nothing from working. */
function isHarmless({ object, part, action }: Difference, up: RanFile): boolean {
  if (part?.kind === 'order') return true;
  const table = findNamed(up.after.tables, object.name);
  const index = part?.kind === 'index' && action === 'add' && findNamed(table?.indexes ?? [], part.name);
  return Boolean(
    index && index.kind === 'plain' && table?.foreignKeys.some(({ columns }) => indexServes(index, columns)),
  );
}

function describe({ object, part, action, summary }: Difference): string {
  if (part?.kind === 'order') return `the columns of ${object.name} are in another order`;
  if (part?.kind === 'options' || part?.kind === 'partitioning') return `${object.name} is not as it was (${summary})`;
  const subject = part
    ? `the ${part.kind.replace('-', ' ')} ${part.name} of ${object.name}`
    : `the ${object.kind} ${object.name}`;
  return `${subject} ${action === 'add' ? 'is left behind' : action === 'drop' ? 'is gone' : 'is not as it was'}`;
}

function schemaLeft(up: RanFile, down: RanFile, place: Place): LintFinding[] {
  const differences = listDifferences(ResolvedPlan.of({ before: up.before, after: down.after, renames: [] }));
  if (differences.length === 0) return [];
  const more = differences.length - MOST_NAMED;
  const message = `After its down, ${differences.slice(0, MOST_NAMED).map(describe).join(', and ')}.${more > 0 ? ` There ${more > 1 ? 'are' : 'is'} ${more} more.` : ''}`;
  const level = differences.every((difference) => isHarmless(difference, up)) ? 'warning' : 'error';
  const mismatches = differingObjects(up.before, down.after).map(({ summaries: _, ...mismatch }) => mismatch);
  return [{ ...findingAt(place, 'bad-down', level, message), mismatches }];
}

/** A down that drops and adds where its up renamed gives back the schema, without the data. */
function dataDestroyed(up: RanFile, down: RanFile): LintFinding[] {
  const lineage = new Lineage(up.before);
  for (const statement of up.statements) lineage.follow(statement);
  return down.statements.flatMap((statement) =>
    lineage
      .follow(statement)
      // Deleting some rows, or setting a value back, is how a change of rows is undone.
      .filter(({ deletesRows, update }) => deletesRows !== 'some' && !update)
      .flatMap((move) => lostData(statement, move).map((loss) => ({ loss, empties: move.deletesRows === 'all' })))
      .filter(({ loss }) => loss.level === 'error')
      .map(({ loss, empties }) =>
        findingAt(
          statement,
          'bad-down',
          empties ? 'warning' : 'error',
          `The down destroys what was there before the up. ${loss.message}`,
        ),
      ),
  );
}

/** `rowsLeft` is, by table, how many more rows the up added than the down removed. */
export function lintUndo(
  up: RanFile,
  down: RanFile,
  rowsLeft: ReadonlyMap<string, number>,
  place: Place,
): LintFinding[] {
  const left = [...rowsLeft].map(([table, count]) => `${countOf(count, 'row')} in ${table}`);
  return [
    ...schemaLeft(up, down, place),
    ...dataDestroyed(up, down),
    ...(left.length > 0
      ? [findingAt(place, 'bad-down', 'warning', `Its down leaves what its up inserted: ${left.join(', ')}.`)]
      : []),
  ];
}
