import { labelOf, type MigrationFile } from '@shared/projects/history';
import type { Contents } from '@shared/projects/squash/rows';
import { readSource } from '../detect';

const DAY_MS = 86_400_000;
const MOST_NAMED = 5;

const CAUSES: [sign: RegExp, warning: string, onlyInRows?: true][] = [
  [
    /\b(?:uuid|uuid_short|rand|mt_rand|random_\w+|uniqid|password_hash)\s*\(/i,
    'can make random values. The squashed file holds those of this one run, so look for secrets in it.',
    true,
  ],
  [
    /\bENVIRONMENT\b|\b(?:env|getenv|config|config_item)\s*\(|config->item\s*\(/,
    'can read the config or the environment. The squashed file holds the outcome of the settings here, so look for secrets in it.',
  ],
];

function named(names: string[]): string {
  const more = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** What the old files worked out anew on each database, and the squashed one states once and for all. */
export function frozenValueWarnings(replaced: MigrationFile[], { tables }: Contents): string[] {
  const sources = replaced.map((file) => ({ file, source: readSource(file.path, true) }));
  const warnings = CAUSES.flatMap(([sign, warning, onlyInRows]) => {
    if (onlyInRows && tables.every(({ tuples }) => tuples.length === 0)) return [];
    const files = sources.filter(({ source }) => sign.test(source)).map(({ file }) => labelOf(file));
    return files.length > 0 ? `${named(files)} ${warning}` : [];
  });
  // The day in any time zone.
  const days = [-1, 0, 1].map((offset) => `'${new Date(Date.now() + offset * DAY_MS).toISOString().slice(0, 10)}`);
  const stamped = tables.filter(({ tuples }) => tuples.some((tuple) => days.some((day) => tuple.includes(day))));
  if (stamped.length === 0) return warnings;
  const names = named(stamped.map(({ table }) => table));
  return [...warnings, `Rows of ${names} hold today's date, and a new database will get that same date.`];
}
