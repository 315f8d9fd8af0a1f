import { AppError } from '../../base/error';
import { isReservedClassName, pascalName, snakeName } from '../php';
import { FORMATS } from './formats/all';
import type { MigrationSettings } from './settings';

/** What a folder already holds. */
export interface ExistingMigrations {
  readonly fileNames: readonly string[];
  /** CodeIgniter 4 takes a class from the source, so a file's name does not tell. */
  readonly classNames: readonly string[];
}

const MIGRATION_FILE = /^(\d{4}[-_]?\d\d[-_]?\d\d[-_]?\d{6}|\d+)_(.+?)\.(?:php|up\.sql|down\.sql)$/;
const LONGEST_NAME = 100;
/** CodeIgniter 3 passes over a file whose number has not exactly three digits. */
const LAST_SEQUENTIAL = 999;
/** Classes that our files import, and PHP's own where the name is a likely one. */
const TAKEN_CLASSES = ['Migration', 'RawSql', 'Attribute', 'DateTime', 'Directory', 'Error', 'Exception', 'Locale'];

function timestampToSeconds(digits: string): number {
  return Date.parse(digits.replace(/(....)(..)(..)(..)(..)(..)/, '$1-$2-$3T$4:$5:$6Z')) / 1000;
}

function formatTimestamp(seconds: number, format: string): string {
  const [Y, m, d, H, i, s] = new Date(seconds * 1000).toISOString().split(/\D/);
  const parts: Record<string, string | undefined> = { Y, m, d, H, i, s };
  return format.slice(0, -1).replace(/[YmdHis]/g, (letter) => parts[letter] ?? letter);
}

/** The first moment after the newest file, even where that file's digits are no real date. */
function secondAfter(digits: string): number {
  for (const kept of [14, 12, 10, 8, 6, 4]) {
    const end = timestampToSeconds(digits.slice(0, kept) + '99991231235959'.slice(kept));
    if (!Number.isNaN(end)) return end + 1;
  }
  return 0;
}

/** Hands out versions and names that nothing in the folder has, and that sort after all of it. */
export class MigrationNamer {
  readonly #settings: MigrationSettings;
  readonly #taken: Set<string>;
  readonly #sequential: boolean;
  #next: number;
  #width = 3;

  constructor(settings: MigrationSettings, existing: ExistingMigrations, now: Date) {
    const format = FORMATS[settings.format];
    this.#settings = settings;
    this.#sequential = format.settings.includes('numbering') && settings.numbering === 'sequential';
    this.#taken = new Set(existing.classNames.map((name) => name.toLowerCase()));
    this.#next = this.#sequential ? 1 : Math.floor(now.getTime() / 1000);

    for (const fileName of existing.fileNames) {
      const [, version, name] = MIGRATION_FILE.exec(fileName) ?? [];
      if (version === undefined || name === undefined) continue;
      this.#taken.add(this.#identity(snakeName(name)));
      const digits = version.replace(/\D/g, '');
      if (digits.length === 14) {
        if (!this.#sequential) this.#next = Math.max(this.#next, secondAfter(digits));
      } else if (this.#sequential) {
        this.#next = Math.max(this.#next, Number(digits) + 1);
        if (!format.forge) this.#width = Math.max(this.#width, digits.length);
      }
    }
  }

  #identity(name: string): string {
    return (FORMATS[this.#settings.format].className(name) ?? name).toLowerCase();
  }

  nextVersion(): string {
    const number = this.#next++;
    const format = FORMATS[this.#settings.format];
    if (!this.#sequential) return formatTimestamp(number, format.timestampFormat(this.#settings));
    if (number > LAST_SEQUENTIAL && format.forge) {
      throw new AppError('no-free-number', `${format.label} reads sequential numbers only up to ${LAST_SEQUENTIAL}.`, {
        hint: 'Write one file instead of many, or change to timestamp numbering.',
      });
    }
    return String(number).padStart(this.#width, '0');
  }

  uniqueName(wanted: string): string {
    let base = snakeName(wanted).slice(0, LONGEST_NAME).replace(/_$/, '');
    if (base === '') {
      throw new AppError('bad-name', 'A migration needs a name with letters or digits from A to Z and 0 to 9.', {
        hint: 'Say what it does, such as create_users_table.',
      });
    }
    const className = FORMATS[this.#settings.format].className(base);
    if (className === pascalName(base)) {
      if (/^\d/.test(base)) base = `migration_${base}`;
      const clashes = TAKEN_CLASSES.some((taken) => taken.toLowerCase() === className.toLowerCase());
      if (clashes || isReservedClassName(className)) base += '_migration';
    }
    let name = base;
    for (let copy = 2; this.#taken.has(this.#identity(name)); copy++) name = `${base}_${copy}`;
    this.#taken.add(this.#identity(name));
    return name;
  }
}
