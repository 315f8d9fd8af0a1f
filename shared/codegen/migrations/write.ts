import { type Change, type Plan, subjectOf } from '../../schema/model';
import { invertChanges, ResolvedPlan } from '../../schema/plan';
import { lossesOf } from '../../schema/risk';
import { FORMATS } from './formats/all';
import type { Direction, MigrationFile } from './formats/format';
import { type ExistingMigrations, MigrationNamer } from './naming';
import type { MigrationSettings } from './settings';
import { runsBySubject } from './split';
import { suggestName } from './suggest-name';

/** What a migration does. */
export interface MigrationContent {
  readonly plan: Plan;
  /** One migration for each table, view, trigger, routine and event. */
  readonly split?: boolean;
  /** Written in both `up` and `down` instead of the plan's changes, for the user to edit. */
  readonly template?: Change;
  /** Lines for the reader, at the top of `up` and `down`. */
  readonly notes?: { readonly up?: string; readonly down?: string };
}

export interface MigrationRequest extends MigrationContent {
  /** Without one, a name is made from the changes. So it is for each file of a split. */
  readonly name?: string;
  readonly settings: MigrationSettings;
  readonly existing?: ExistingMigrations;
  readonly now: Date;
}

export interface Migration {
  version: string;
  name: string;
  className?: string;
  files: MigrationFile[];
}

export interface WrittenMigrations {
  /** In the order that they run. */
  migrations: Migration[];
  warnings: string[];
}

function directions(
  changes: readonly Change[],
  { notes, template }: MigrationContent,
): { up: Direction; down: Direction } {
  const losses = [...new Set(changes.flatMap(lossesOf))].map((loss) => `- ${loss}`);
  const warning = losses.length
    ? ['This restores the structure only. It cannot bring back data lost on the way up:']
    : [];
  const empty = changes.length === 0;
  const upNote = notes?.up ?? (empty ? 'Make the change here.' : undefined);
  const downNote = notes?.down ?? (empty ? 'Undo the change here.' : undefined);
  return {
    up: { changes, comments: upNote ? [upNote] : [] },
    down: {
      changes: template ? changes : invertChanges(changes),
      comments: [...(downNote ? [downNote] : []), ...warning, ...losses],
    },
  };
}

function warningsFor(changes: readonly Change[], settings: MigrationSettings, files: MigrationFile[]): string[] {
  const { prefix = '', charset } = settings;
  if (!FORMATS[settings.format].forge) return [];
  const warnings: string[] = [];
  const tables = changes.map(subjectOf).filter(({ kind }) => kind === 'table' || kind === 'view');
  const outside = [...new Set(tables.map(({ name }) => name))].filter((name) => !name.startsWith(prefix));
  if (outside.length > 0) {
    const names = outside.slice(0, 5).join(', ') + (outside.length > 5 ? ` and ${outside.length - 5} more` : '');
    warnings.push(
      `Forge would put the prefix ${prefix} before ${names}, so raw SQL is written instead. ` +
        'If the names are meant to get the prefix, leave the prefix setting empty.',
    );
  }
  if (settings.format === 'ee' && prefix === '' && tables.some(({ name }) => name.startsWith('exp_'))) {
    warnings.push('ExpressionEngine adds exp_ by itself, so these tables would get it twice. Set the prefix to exp_.');
  }
  if (charset && charset !== 'utf8mb4' && files.some(({ text }) => /[\u{10000}-\u{10FFFF}]/u.test(text))) {
    warnings.push(
      `The project connects as ${charset}, which cannot carry every character in this migration. Use utf8mb4.`,
    );
  }
  return warnings;
}

/** A plan that changes nothing gives one migration with empty methods. */
export function writeMigration(request: MigrationRequest): WrittenMigrations {
  const { plan, settings, split, existing = { fileNames: [], classNames: [] } } = request;
  const format = FORMATS[settings.format];
  const namer = new MigrationNamer(settings, existing, request.now);
  const changes = request.template ? [request.template] : ResolvedPlan.of(plan).changes;
  const runs = split && changes.length > 0 ? runsBySubject(changes) : [changes];

  const migrations = runs.map((run): Migration => {
    const name = namer.uniqueName((runs.length === 1 && request.name?.trim()) || suggestName(run, settings.prefix));
    const version = namer.nextVersion();
    const files = format.files({ version, name, plan, settings, ...directions(run, request) });
    return { version, name, className: format.className(name), files };
  });
  const files = migrations.flatMap((migration) => migration.files);
  return { migrations, warnings: warningsFor(changes, settings, files) };
}
