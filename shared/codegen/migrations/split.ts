import { type Change, namesIn, type SchemaObject, subjectOf } from '../../schema/model';

function namesUsedBy(object: SchemaObject): Set<string> {
  const names = namesIn(object.body);
  return object.kind === 'trigger' ? names.add(object.table.toLowerCase()) : names;
}

function touches(change: Change, names: ReadonlySet<string>): boolean {
  const subjects = [subjectOf(change).name, ...(change.kind === 'rename-table' ? [change.from] : [])];
  return subjects.some((name) => names.has(name.toLowerCase()));
}

/**
 * One run of changes for each object, in the order given. So a table in a foreign-key cycle gets a second run for its
 * keys.
 */
export function runsBySubject(changes: readonly Change[]): Change[][] {
  const runs: Change[][] = [];
  let last: string | undefined;
  for (const change of changes) {
    const { kind, name } = subjectOf(change);
    if (`${kind} ${name}` !== last) runs.push([]);
    last = `${kind} ${name}`;
    runs.at(-1)?.push(change);
    if (change.kind === 'create-object' && change.object.kind === 'trigger') {
      // A trigger that stood aside for a data step comes back in the migration that dropped it.
      const aside = runs.findIndex((run) =>
        run.some((other) => other.kind === 'drop-object' && other.object.name === name),
      );
      const rest = aside < 0 ? [] : runs.slice(aside).flat();
      if (rest.some((other) => other.kind === 'change-rows')) runs.splice(aside, runs.length, rest);
    }
    if (change.kind !== 'replace-object') continue;

    // Going down, the old definition can come back only after what it uses has, so they share a migration.
    const used = namesUsedBy(change.before);
    const earliest = runs.findIndex((run) => run.some((other) => touches(other, used)));
    if (earliest >= 0) runs.push(runs.splice(earliest).flat());
  }
  return runs;
}
