import { ColumnSetting, type FillRequest, type FillSettings } from '@shared/contract/testdata';
import { z } from 'zod';

export const Settings = z.object({
  seed: z.number(),
  rows: z.number(),
  ticked: z.array(z.string()),
  /** The tables that have a count of their own. */
  counts: z.array(z.tuple([z.string(), z.number()])),
  columns: z.array(z.tuple([z.string(), z.array(ColumnSetting)])).optional(),
});
export type Settings = z.infer<typeof Settings>;

/** A table's own count is exact. The common one gives way to the room in its keys. */
export function tablesToFill(settings: Settings, names: readonly string[]): FillRequest['tables'] {
  const [counts, columns] = [new Map(settings.counts), new Map(settings.columns)];
  return settings.ticked
    .map((name) => ({
      name,
      rows: counts.get(name) ?? settings.rows,
      atMost: !counts.has(name),
      columns: columns.get(name),
    }))
    .filter(({ name, rows }) => rows > 0 && names.includes(name));
}

/** Lists only the tables that depart from the defaults, of which `fillable` are ticked. */
export function toFile(settings: Settings, names: readonly string[], fillable: readonly string[]): FillSettings {
  const [counts, columns] = [new Map(settings.counts), new Map(settings.columns)];
  const tables = names
    .map((name) => ({
      name,
      skip: !settings.ticked.includes(name) || undefined,
      rows: counts.get(name),
      columns: columns.get(name),
    }))
    .filter(
      (table) => table.rows !== undefined || table.columns || Boolean(table.skip) === fillable.includes(table.name),
    );
  return { seed: settings.seed, rows: settings.rows, tables };
}

export function fromFile({ seed, rows, tables }: FillSettings, now: Settings, fillable: readonly string[]): Settings {
  const skipped = tables.filter(({ skip }) => skip).map(({ name }) => name);
  return {
    seed: seed ?? now.seed,
    rows: rows ?? now.rows,
    ticked: [...new Set([...fillable, ...tables.map(({ name }) => name)])].filter((name) => !skipped.includes(name)),
    counts: tables.flatMap((table): Settings['counts'] => (table.rows === undefined ? [] : [[table.name, table.rows]])),
    columns: tables.flatMap((table): [string, ColumnSetting[]][] =>
      table.columns ? [[table.name, table.columns]] : [],
    ),
  };
}
