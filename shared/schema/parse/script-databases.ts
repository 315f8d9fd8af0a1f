import { AppError } from '../../base/error';
import type { NameRule } from '../../sql/table-names';
import type { Cursor } from './cursor';
import { DatabaseDraft } from './database-draft';

/** The databases that a script speaks of. Until it names one, it means whichever it is run in. */
export class ScriptDatabases {
  current: DatabaseDraft;
  readonly #all: DatabaseDraft[];
  readonly #rule: NameRule;

  constructor(rule: NameRule) {
    this.#rule = rule;
    this.current = new DatabaseDraft(rule);
    this.#all = [this.current];
  }

  /** Those that hold something. */
  get filled(): DatabaseDraft[] {
    return this.#all.filter(({ isEmpty }) => !isEmpty);
  }

  find(name: string | undefined): DatabaseDraft | undefined {
    if (name === undefined) return this.current;
    const called = (fold: (text: string) => string): DatabaseDraft | undefined =>
      this.#all.find((draft) => draft.name !== undefined && fold(draft.name) === fold(name));
    return called(String) ?? called((text) => text.toLowerCase());
  }

  /** The first name that a script gives is taken for that of the database which it began in. */
  open(name: string | undefined): DatabaseDraft {
    const known = this.find(name);
    if (known) return known;
    if (this.current.name === undefined) {
      this.current.name = name;
      return this.current;
    }
    const draft = new DatabaseDraft(this.#rule, name);
    this.#all.push(draft);
    return draft;
  }

  /** Reads a name that may be qualified. `isSure` is false where the qualifier may or may not be the script's own. */
  locate(cursor: Cursor, what: string): { draft: DatabaseDraft; name: string; isSure: boolean } {
    const { database, name } = cursor.qualifiedName(what);
    const known = this.find(database);
    const isSure = known !== undefined || this.current.name !== undefined;
    return { draft: known ?? (isSure ? this.open(database) : this.current), name, isSure };
  }

  /** A schema is one database, so of several one has to be `wanted`. */
  choose(wanted: string | undefined): DatabaseDraft {
    const { filled } = this;
    const [only = this.current, second] = filled;
    if (!second) return only;
    const chosen = wanted === undefined ? undefined : this.find(wanted);
    if (chosen && !chosen.isEmpty) return chosen;
    const databases = filled.map(({ name }) => name ?? '');
    const names = second === filled.at(-1) ? `both ${databases.join(' and ')}` : databases.join(', ');
    const { line = 1, column = 1 } = second.firstUse ?? {};
    const problem = wanted === undefined ? 'and a schema is one database' : `but not ${wanted}`;
    throw new AppError('sql-parse', `The file holds ${names}, ${problem} (line ${line}, column ${column}).`, {
      hint: 'Choose one of them: beside the file in a comparison, or with --file-database on the command line.',
      line,
      column,
      details: { databases },
    });
  }
}
