import type { Change, Plan } from '../../../schema/model';
import type { MigrationSettings } from '../settings';

export interface MigrationFile {
  fileName: string;
  text: string;
}

/** What one of `up` and `down` does, and the lines of comment above it. */
export interface Direction {
  readonly changes: readonly Change[];
  readonly comments: readonly string[];
}

export interface MigrationDraft {
  readonly version: string;
  /** In snake case, and unique in its folder. */
  readonly name: string;
  readonly up: Direction;
  readonly down: Direction;
  readonly plan: Plan;
  readonly settings: MigrationSettings;
}

export interface FormatWriter {
  readonly label: string;
  /** The settings that the format has a use for. */
  readonly settings: readonly (keyof MigrationSettings)[];
  /** Whose Forge runs its files; plain SQL has none. */
  readonly forge?: 'ci3' | 'ci4' | 'ee';
  /** A PHP date format, followed by the `_` before the name. */
  timestampFormat(settings: MigrationSettings): string;
  /** Nothing where files hold no class. */
  className(name: string): string | undefined;
  files(draft: MigrationDraft): MigrationFile[];
}
