import { escapeWildcards, hasWildcards, unescapeWildcards } from '../../admin/names';
import { type LexOptions, type Token, tokenValue } from '../../sql/lexer';
import { quoteId, quoteString } from '../../sql/quote';
import { type Reference, referencesIn } from './references';
import { tellingTokens } from './statement-tokens';

/** What a statement is about. A `lock` only speeds a load up, and `gtid` and `setting` belong to the whole server. */
export type Topic =
  | 'database'
  | 'table'
  | 'view'
  | 'trigger'
  | 'procedure'
  | 'function'
  | 'event'
  | 'lock'
  | 'gtid'
  | 'setting'
  | 'account'
  | 'other';

export interface Mention {
  database: string;
  /** `enters` is USE and the statements on a database itself; `holds` is for the object that a statement is about. */
  role: 'enters' | 'holds' | 'reaches' | 'reads';
  doubtful?: boolean;
}

export interface Replacements {
  database(name: string): string | undefined;
  collation(name: string): string | undefined;
}

const DEFINES = /^(?:CREATE|ALTER|DROP|RENAME)$/;
const KINDS = /^(?:DATABASE|SCHEMA|TABLES?|INDEX|SEQUENCE|VIEW|TRIGGER|PROCEDURE|FUNCTION|EVENT|USER|ROLE|PACKAGE)$/;
const WRITES_ROWS = /^(?:INSERT|REPLACE|UPDATE|DELETE|TRUNCATE|LOAD)$/;
const GTID_VARIABLE = /^(?:@@)?(?:\w+\.)?(gtid_purged|gtid_slave_pos|sql_log_bin)$/i;
const COLLATION_VARIABLE = /^(?:@@)?(?:\w+\.)?(?:collation_\w+|default_collation_for_utf8mb4)$/i;
const SQL_IN_STRING = /^.\s*(?:USE|CREATE|ALTER|DROP|RENAME|TRUNCATE|INSERT|REPLACE|UPDATE|DELETE|CALL)\s/i;
const HEADER_TOKENS = 24;

/** One statement of a dump, as the server that it is meant for will read it. */
export class DumpStatement {
  readonly sql: string;
  readonly tokens: readonly Token[];
  readonly verb: string;
  readonly topic: Topic;
  readonly references: readonly Reference[];
  /** An INSERT whose values are all literals. */
  readonly isLiteralRows: boolean;
  readonly #options: LexOptions;

  constructor(sql: string, options: LexOptions, isLiteralRows = false) {
    this.isLiteralRows = isLiteralRows;
    this.sql = sql;
    this.#options = options;
    this.tokens = tellingTokens(sql, options, isLiteralRows);
    this.verb = this.tokens[0]?.upper ?? '';
    this.references = referencesIn(this.tokens);
    this.topic = this.#topic();
  }

  withText(sql: string): DumpStatement {
    return sql === this.sql ? this : new DumpStatement(sql, this.#options);
  }

  nameOf(token: Token): string {
    return tokenValue(token, this.#options.mode);
  }

  /** The objects that it makes, drops, locks or writes to. */
  get subjects(): readonly Reference[] {
    if (/^(?:other|gtid|setting|account)$/.test(this.topic)) return [];
    const named = this.references.filter(({ after }) => after !== '');
    if (/^(?:DROP|LOCK|RENAME)$/.test(this.verb)) return named;
    // In CREATE INDEX ... USING BTREE, the first name is no table.
    return named.filter(({ after }) => after !== 'USING').slice(0, 1);
  }

  /** The GTID or binary log variable that it sets, in lower case. */
  get gtidVariable(): string | undefined {
    const assigned = this.#setsOneVariable() ? this.tokens.find((_, at) => this.#assigns(at)) : undefined;
    return GTID_VARIABLE.exec(assigned?.text ?? '')?.[1]?.toLowerCase();
  }

  /** `user@host`, unless it is left to the account that runs the statement. */
  get definer(): string | undefined {
    const at = this.tokens.slice(0, 8).findIndex(({ upper }, n) => upper === 'DEFINER' && this.#assigns(n));
    const [user, sign, host] = at < 0 || !DEFINES.test(this.verb) ? [] : this.tokens.slice(at + 2, at + 5);
    if (!user || /^CURRENT_(?:USER|ROLE)$/.test(user.upper)) return undefined;
    if (sign?.kind === 'variable') return this.nameOf(user) + sign.text;
    return `${this.nameOf(user)}@${sign?.text === '@' && host ? this.nameOf(host) : '%'}`;
  }

  get collations(): string[] {
    return this.#collationTokens().map((token) => this.nameOf(token).toLowerCase());
  }

  get mentions(): Mention[] {
    const subjects = new Set(this.subjects);
    const onlyReads = this.topic === 'view' || (this.topic === 'table' && this.verb === 'CREATE');
    const roleOf = (reference: Reference): Mention['role'] => {
      if (subjects.has(reference)) return this.topic === 'database' ? 'enters' : 'holds';
      return onlyReads || reference.after === 'REFERENCES' ? 'reads' : 'reaches';
    };
    const own = this.references.flatMap((reference): Mention[] => {
      const database = this.#databaseOf(reference);
      return database === undefined ? [] : [{ database, role: roleOf(reference), doubtful: reference.doubtful }];
    });
    const quoted = this.#quotedStatements().flatMap(([, inner]) => inner.mentions);
    return [...own, ...quoted.map(({ database }): Mention => ({ database, role: 'reaches', doubtful: true }))];
  }

  /** Its text with other names in place of those for which `replacements` gives one. */
  rewritten(replacements: Replacements): string {
    const edits = new Map<Token, string>();
    for (const reference of this.references) {
      const { database } = reference;
      const name = database && replacements.database(this.#databaseOf(reference) ?? '');
      if (!database || name === undefined) continue;
      // A grant that was for one database must not come to be for several.
      const isExact = this.#isPattern(reference) && !hasWildcards(this.nameOf(database));
      edits.set(database, quoteId(isExact ? escapeWildcards(name) : name));
    }
    for (const token of this.#collationTokens()) {
      const name = replacements.collation(this.nameOf(token).toLowerCase());
      if (name !== undefined) edits.set(token, name);
    }
    for (const [token, inner] of this.#quotedStatements()) {
      const sql = inner.rewritten(replacements);
      if (sql !== inner.sql) edits.set(token, quoteString(sql, this.#options.mode));
    }
    let [result, copied] = ['', 0];
    for (const [{ start, end }, text] of [...edits].sort(([a], [b]) => a.start - b.start)) {
      result += this.sql.slice(copied, start) + text;
      copied = end;
    }
    return result + this.sql.slice(copied);
  }

  /** In a grant on a whole database, `_` and `%` are wildcards. */
  #isPattern({ name }: Reference): boolean {
    return this.topic === 'account' && name?.text === '*';
  }

  #databaseOf(reference: Reference): string | undefined {
    const name = reference.database && this.nameOf(reference.database);
    return name !== undefined && this.#isPattern(reference) ? unescapeWildcards(name) : name;
  }

  /** Leaving it out then loses nothing else. */
  #setsOneVariable(): boolean {
    return this.verb === 'SET' && !this.tokens.some(({ text }) => text === ',');
  }

  #assigns(at: number): boolean {
    return /^:?=$/.test(this.tokens[at + 1]?.text ?? '');
  }

  #topic(): Topic {
    const { verb, tokens } = this;
    const words = tokens.slice(0, HEADER_TOKENS).map(({ upper }) => upper);
    if (verb === 'USE') return tokens.length === 2 ? 'database' : 'other';
    if (verb === 'LOCK') return 'lock';
    if (WRITES_ROWS.test(verb)) return 'table';
    if (/^(?:GRANT|REVOKE|SET DEFAULT ROLE|SET PASSWORD) /.test(words.join(' '))) return 'account';
    if (this.gtidVariable) return 'gtid';
    if (this.#setsOneVariable()) return /^(?:@@)?(?:GLOBAL|PERSIST)\b/i.test(words[1] ?? '') ? 'setting' : 'other';
    const kind = DEFINES.test(verb) ? words.find((word, at) => KINDS.test(word) && words[at - 1] !== '=') : undefined;
    if (!kind || kind === 'PACKAGE') return 'other';
    if (kind === 'USER' || kind === 'ROLE') return 'account';
    if (kind === 'DATABASE' || kind === 'SCHEMA') return 'database';
    if (tokens.length <= 7 && /ABLE KEYS$/.test(words.join(' '))) return 'lock';
    return /^(?:TABLES?|INDEX|SEQUENCE)$/.test(kind) ? 'table' : (kind.toLowerCase() as Topic);
  }

  #collationTokens(): Token[] {
    return this.tokens.flatMap((token, at) => {
      const sets = this.verb === 'SET' && this.#assigns(at) && COLLATION_VARIABLE.test(token.text);
      const name = token.upper === 'COLLATE' || sets ? this.tokens[at + (this.#assigns(at) ? 2 : 1)] : undefined;
      const isLiteral = name && /^(?:word|identifier|string)$/.test(name.kind) && name.upper !== 'DEFAULT';
      const isCall = sets && this.tokens[at + 3]?.text === '(';
      return isLiteral && !isCall ? [name] : [];
    });
  }

  /** SQL that is written as a string, for PREPARE or EXECUTE IMMEDIATE. */
  #quotedStatements(): [Token, DumpStatement][] {
    if (this.verb !== 'SET' && !this.tokens.some(({ upper }) => upper === 'PREPARE' || upper === 'EXECUTE')) return [];
    return this.tokens
      .filter(({ kind, text }) => kind === 'string' && SQL_IN_STRING.test(text))
      .map((token) => [token, new DumpStatement(this.nameOf(token), this.#options)]);
  }
}
