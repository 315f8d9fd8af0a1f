import { withOrigin } from '@shared/query-builder/edits';
import { nameOf, type Origin, type Path, type Query, queryAt, withQueryAt } from '@shared/query-builder/model';
import { type Catalog, Scope } from '@shared/query-builder/scope';

/** The query on the canvas: the statement itself, or one of its subqueries. */
export interface Level {
  scope: Scope;
  query: Query;
  /** The columns to suggest, its own and then those of the queries around it. */
  choices: string[];
  /** From the statement down to this query. */
  trail: { path: Path; label: string }[];
  edit(changes: Partial<Query>): void;
  add(origin: Origin): void;
  /** Shows a subquery of this one. */
  open(path: Path): void;
}

const LABELS: Record<string, string> = {
  outputs: 'Subquery in a column',
  sources: 'Subquery in FROM',
  assignments: 'Subquery in a value',
  where: 'Subquery in WHERE',
  having: 'Subquery in HAVING',
  feed: 'Rows to insert',
  next: 'Next part',
};

/** A path that an edit has cut short leads to the innermost query that is left. */
export function levelAt(
  root: Query,
  wanted: Path,
  catalog: Catalog,
  onEdit: (root: Query) => void,
  onOpen: (path: Path) => void,
): Level {
  const trail = [{ path: [] as Path, label: 'Statement' }];
  let query = root;
  let outer: Scope[] = [];
  for (let length = 1; length <= wanted.length; length++) {
    const path = wanted.slice(0, length);
    const inner = queryAt(root, path);
    if (!inner) continue;
    const part = String(path[trail.at(-1)?.path.length ?? 0]);
    const seesParent = part !== 'feed' && part !== 'next' && path.at(-2) !== 'origin';
    if (seesParent) outer = [new Scope(query, catalog), ...outer];
    trail.push({ path, label: part === 'sources' && seesParent ? 'Subquery in ON' : (LABELS[part] ?? 'Subquery') });
    query = inner;
  }
  const here = trail.at(-1)?.path ?? [];
  const scope = new Scope(query, catalog);
  const outerNames = outer.flatMap((each) => each.query.sources.map(nameOf));
  return {
    scope,
    query,
    trail,
    choices: [...new Set([scope, ...outer].flatMap((each) => each.choices()))],
    edit: (changes) => onEdit(withQueryAt(root, here, { ...query, ...changes })),
    add: (origin) => onEdit(withQueryAt(root, here, withOrigin(scope, origin, outerNames))),
    open: (path) => onOpen([...here, ...path]),
  };
}
