import { AppError, cancelledError } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { ConfirmQuestion } from '@shared/contract/question';
import type { LexOptions } from '@shared/sql/lexer';
import { bindParameters, type Parameter } from '@shared/sql/parameters';
import type { SqlMode } from '@shared/sql/quote';
import { readOnlyRefusal } from '@shared/sql/read-only';
import { maskValues, mayHoldSecret } from '@shared/sql/redact';
import { type Statement, StatementSplitter } from '@shared/sql/splitter';
import { calledNames, modeAfter, rowSource, tableUpdatedWholesale, usedDatabase } from '@shared/sql/statement-effects';
import { destroyedObject, unguardedWrite } from '@shared/sql/statement-facts';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';
import type { Platform } from '../core/platform';
import { estimateRows, type RowQuestion } from './row-estimates';
import { StoredFunctions } from './stored-functions';

const SHOWN_LENGTH = 600;
/** Of the statements that destroy, and again of the others, so that a long run of INSERTs cannot hide a DROP. */
const MOST_LISTED = 50;

interface ReviewOptions {
  link: Link;
  session: Session;
  platform: Platform;
  parameters: Parameter[];
  signal: AbortSignal;
}

interface Listed extends RowQuestion {
  statement: Statement;
  shown: string;
  grave: boolean;
  remark?: string;
}

const placeOf = ({ start, end }: Statement): string => `${start}:${end}`;

/**
 * Reads a script before it starts, and asks one question about all of it. On a production server that covers every
 * statement that is not known to only read; elsewhere, UPDATE and DELETE without WHERE.
 */
export class ScriptReview {
  /** How the next statement's quotes are expected to be read. */
  mode: SqlMode;
  /** Whether the script drops, empties, deletes from or overwrites anything. */
  destroys = false;
  readonly #options: ReviewOptions;
  readonly #functions: StoredFunctions;
  readonly #places = new Set<string>();
  readonly #listed: Listed[] = [];
  readonly #endangered = new Set<string>();
  readonly #unguarded: { verb: string; table: string }[] = [];
  readonly #waived: boolean;
  #database: string | null;

  constructor(options: ReviewOptions) {
    this.#options = options;
    this.#functions = new StoredFunctions(options.link, options.signal);
    this.mode = options.session.mode;
    this.#database = options.session.database;
    // The session will refuse whatever would need the question.
    this.#waived = options.link.profile.readOnly;
  }

  /** The first statement that the question is about. */
  get first(): Statement | undefined {
    return this.#listed[0]?.statement;
  }

  async addScript(script: string, delimiter?: string): Promise<void> {
    if (this.#waived || !(this.#options.link.profile.production || /update|delete/i.test(script))) return;
    const splitter = new StatementSplitter(this.mode, delimiter);
    splitter.push(script);
    splitter.end();
    for (let statement = splitter.next(); statement; statement = splitter.next()) {
      await this.add(statement);
      splitter.mode = this.mode;
    }
  }

  async add(statement: Statement): Promise<void> {
    const { link, session } = this.#options;
    const { sql } = statement;
    const lexing = { mode: this.mode, flavor: session.flavor };
    if (this.#needsConsent(sql, lexing)) this.#list(statement, lexing);
    else if (link.profile.production) {
      const called = await this.#functions.firstAmong(calledNames(sql, lexing), this.#database);
      if (called) this.#list(statement, lexing, `calls the stored function ${called}, which may write`);
    }
    this.#database = usedDatabase(sql, lexing) ?? this.#database;
    this.mode = modeAfter(sql, this.mode, session.mode);
  }

  /** Resolves to whether the script may run. */
  async ask(): Promise<boolean> {
    const { link, session, platform, signal } = this.#options;
    if (this.#waived || this.#listed.length === 0) return true;
    const estimates = await estimateRows(link, this.#listed, session, signal);
    if (signal.aborted) throw cancelledError();
    const entries = this.#listed.map(({ statement, shown, remark }, index) => {
      const facts = [`Line ${statement.line}`, remark ?? estimates[index] ?? 'no estimate of rows'];
      return `-- ${facts.join(': ')}\n${shown};`;
    });
    const unlisted = this.#places.size - entries.length;
    if (unlisted > 0) entries.push(`-- and ${countOf(unlisted, 'more statement')}`);
    const wording = link.profile.production ? this.#aboutProduction() : this.#aboutMissingWhere();
    return platform.ask({ kind: 'confirm', danger: true, detail: entries.join('\n\n'), ...wording });
  }

  /** A script that computes its sql_mode can turn out to hold other statements than were shown. They do not run. */
  assertCovers(statement: Statement): void {
    if (this.#waived || this.#places.has(placeOf(statement))) return;
    if (!this.#needsConsent(statement.sql, this.#options.session)) return;
    throw new AppError('not-confirmed', 'This statement was not foreseen when the script began, so it was not sent.', {
      hint: 'The script changed how quotes are read. Run the rest of it by itself.',
    });
  }

  #needsConsent(sql: string, lexing: LexOptions): boolean {
    if (this.#options.link.profile.production) return readOnlyRefusal(sql, lexing) !== null;
    return unguardedWrite(sql, lexing) !== undefined;
  }

  #list(statement: Statement, lexing: LexOptions, remark?: string): void {
    const sql = this.#bound(statement.sql);
    const destroyed = destroyedObject(sql, lexing);
    const endangered = destroyed ?? tableUpdatedWholesale(sql, lexing);
    const unguarded = unguardedWrite(sql, lexing);
    const grave = endangered !== undefined;
    this.#places.add(placeOf(statement));
    this.destroys ||= destroyed !== undefined;
    if (grave) this.#endangered.add(endangered);
    if (unguarded) this.#unguarded.push(unguarded);
    if (this.#listed.filter((listed) => listed.grave === grave).length >= MOST_LISTED) return;
    const text = mayHoldSecret(sql) ? maskValues(sql.slice(0, SHOWN_LENGTH * 2), this.mode) : sql;
    const shown = text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}…` : text;
    this.#listed.push({ statement, shown, grave, remark, source: rowSource(sql, lexing), database: this.#database });
  }

  #bound(sql: string): string {
    const { parameters } = this.#options;
    try {
      return parameters.length > 0 ? bindParameters(sql, parameters, this.mode) : sql;
    } catch {
      // The run reports a bad parameter, beside its statement.
      return sql;
    }
  }

  #aboutProduction(): Omit<ConfirmQuestion, 'kind'> {
    const { name } = this.#options.link.profile;
    const [only, another] = this.#endangered;
    const risk = only === undefined ? '' : ` The change to ${this.#someOf(this.#endangered)} may not be reversible.`;
    return {
      title: `${name} is a production server`,
      message: `${countOf(this.#places.size, 'statement')} can change it.${risk} Nothing has run yet, and rows are counted as they are now.`,
      confirmLabel: 'Change production',
      typeToConfirm: another === undefined ? only : (this.#options.session.database ?? name),
    };
  }

  #aboutMissingWhere(): Omit<ConfirmQuestion, 'kind'> {
    const verbs = [...new Set(this.#unguarded.map(({ verb }) => verb))];
    const doing = verbs.join(' or ').toLowerCase();
    const tables = this.#someOf(new Set(this.#unguarded.map(({ table }) => table)));
    const count = this.#unguarded.length;
    const subject = count === 1 ? 'This statement has no WHERE, so it' : `${count} statements have no WHERE, so they`;
    return {
      title: `${verbs.join(' and ')} without WHERE`,
      message: `${subject} can ${doing} every row of ${tables}. Nothing has run yet.`,
      confirmLabel: verbs.length > 1 ? 'Run anyway' : `${verbs[0] === 'DELETE' ? 'Delete' : 'Update'} anyway`,
    };
  }

  #someOf(names: ReadonlySet<string>): string {
    return [...names].slice(0, 8).join(', ') + (names.size > 8 ? ` and ${names.size - 8} more` : '');
  }
}
