import { has } from '../../sql/capabilities';
import { encodingOf, withStarExpanded } from '../compare';
import { type Change, inCreationOrder, namesIn, overlaps, type Plan } from '../model';
import { originsOf } from './keep-values';
import type { TablePair } from './matching';

type Replacement = Extract<Change, { kind: 'replace-object' }>;

/** Only a function or a comparison brings two texts together. */
const COMBINES = /[(=<>]|\b(like|between|case)\b/i;

function recodedColumns(pair: TablePair): string[] {
  if (pair.before === pair.after) return [];
  return [...originsOf(pair)].flatMap(([goal, old]) => {
    const [from, to] = [encodingOf(old, pair.before).charset, encodingOf(goal, pair.after).charset];
    return from && to && from !== to ? goal.name.toLowerCase() : [];
  });
}

/**
 * MySQL writes a view's text afresh whenever a table of it is altered. While two of its columns have different
 * character sets it puts in a CONVERT, and never takes that out again. So such a view is stated again at the end.
 * `changing` names the views that have a change of their own.
 */
export function restatedViews(
  { before, after }: Plan,
  pairs: ReadonlyMap<string, TablePair>,
  changing: ReadonlySet<string>,
): Replacement[] {
  if (after.views.length === 0 || !has(before.vendor ?? after.vendor, 'rewritesViews')) return [];
  const recoded = new Map([...pairs].map(([name, pair]) => [name.toLowerCase(), new Set(recodedColumns(pair))]));
  if ([...recoded.values()].every(({ size }) => size === 0)) return [];

  const reached = new Set<string>();
  return inCreationOrder(after.views, (view) => view).flatMap((goal): Replacement[] => {
    const names = namesIn(withStarExpanded(goal, after).body);
    const readsRecoded = [...names].some(
      (name) => reached.has(name) || overlaps(names, recoded.get(name) ?? new Set()),
    );
    if (!readsRecoded) return [];
    reached.add(goal.name.toLowerCase());
    const old = before.views.find(({ name }) => name === goal.name);
    if (!old || changing.has(goal.name) || !COMBINES.test(goal.body)) return [];
    return [{ kind: 'replace-object', before: old, after: goal }];
  });
}
