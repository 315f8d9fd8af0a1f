import { isName, type Token } from '../../sql/lexer';

/** A place where a statement names a table, another object, or a database by itself. */
export interface Reference {
  database?: Token;
  name?: Token;
  /** The keyword that it follows, such as `FROM`. Empty within an expression. */
  after: string;
  /** `a.b` in an expression, where the statement declares no `a`: a database only if there is one of that name. */
  doubtful?: boolean;
}

function words(text: string): Set<string> {
  return new Set(text.split(' '));
}

const BEFORE_LIST = words('FROM JOIN STRAIGHT_JOIN UPDATE DELETE USING TABLE');
/** A column may have one of these as its name, so only the word before tells that a list follows. */
const BEFORE_LIST_AT_TIMES = /^(?:DROP|LOCK|FLUSH|RENAME) (?:TABLES|VIEW|SEQUENCE)$/;
const BEFORE_ONE = words(
  'INSERT REPLACE TRUNCATE CALL REFERENCES VIEW SEQUENCE TRIGGER PROCEDURE FUNCTION EVENT HANDLER DESCRIBE RENAME TO',
);
const ON_THE_WAY = words('IF NOT EXISTS IGNORE LOW_PRIORITY HIGH_PRIORITY DELAYED QUICK INTO AS LATERAL');
const AFTER_LIST = words('SELECT WHERE SET VALUES VALUE GROUP ORDER HAVING LIMIT WINDOW DUPLICATE RETURNING INTO ;');
/** After these, a word from the lists above means something else: `ON UPDATE`, `SELECT STRAIGHT_JOIN`. */
const DISARMS = words('ON KEY FOR BEFORE AFTER OR SELECT DISTINCT');
const NAMES_TABLE_AFTER_ON = /(?:(?:CREATE|REPLACE|DROP)(?: UNIQUE| FULLTEXT| SPATIAL| VECTOR)? INDEX| GRANT| REVOKE)$/;
const TAKES_FROM = words('EXTRACT TRIM SUBSTRING SUBSTR MID');
const TAKES_SEQUENCE = words('NEXTVAL LASTVAL SETVAL');
const TRIGGER_EVENTS = words('INSERT UPDATE DELETE');
const VARIABLE_SCOPES = words('GLOBAL SESSION PERSIST PERSIST_ONLY');
const DATABASE_OPTIONS = words('DEFAULT CHARACTER CHARSET COLLATE COMMENT ENCRYPTION READ');

interface Level {
  /** The keyword of the list of tables that a comma would continue. */
  list?: string;
  /** Within a function in which FROM is only a word. */
  takesFrom?: boolean;
}

function bareName({ text }: Token): string {
  return text.replace(/^[`"]|[`"]$/g, '').toLowerCase();
}

class ReferenceReader {
  found: Reference[] = [];
  readonly #tokens: readonly Token[];
  readonly #levels: Level[] = [{}];
  /** Whatever could stand before the dot of a column: tables, aliases and variables. */
  readonly #declared = new Set(['new', 'old']);
  /** The keyword after which a table's name is due. */
  #due = '';
  #onNamesTable = false;
  #lastNameAt = -9;

  constructor(tokens: readonly Token[]) {
    this.#tokens = tokens;
    for (let at = 0; at < tokens.length; at++) at = this.#read(at);
    this.found = this.found.filter(
      ({ doubtful, database }) => !(doubtful && database && this.#declared.has(bareName(database))),
    );
  }

  get #level(): Level {
    return this.#levels.at(-1) ?? {};
  }

  #word(at: number): string {
    return this.#tokens[at]?.upper ?? '';
  }

  /** Gives the place of the last token that it used. */
  #read(at: number): number {
    const token = this.#tokens[at] as Token;
    if (isName(token) && this.#word(at + 1) === '.') return this.#readQualified(at);
    if (this.#due && ON_THE_WAY.has(token.upper)) return at;
    if (/^(?:DATABASE|SCHEMA)$/.test(token.upper) && /^(?:CREATE|REPLACE|ALTER|DROP)$/.test(this.#word(at - 1)))
      return this.#readDatabase(at);
    const due = this.#due;
    this.#due = '';
    if (token.text === '(') this.#open(at, due);
    else if (token.text === ')') this.#levels.pop();
    else if (token.text === ',') this.#due = this.#level.list ?? '';
    else if (AFTER_LIST.has(token.upper)) {
      this.#level.list = undefined;
      if (token.text === ';') this.#onNamesTable = false;
    } else if (BEFORE_LIST_AT_TIMES.test(`${this.#word(at - 1)} ${token.upper}`)) this.#due = 'TABLE';
    else if (this.#leadsToName(at, due)) this.#due = token.upper;
    else if (isName(token)) {
      this.#onNamesTable ||= NAMES_TABLE_AFTER_ON.test([at - 2, at - 1, at].map((n) => this.#word(n)).join(' '));
      this.#declared.add(bareName(token));
      if (due) this.#take({ name: token, after: due }, at);
    }
    return at;
  }

  #open(at: number, due: string): void {
    const previous = this.#word(at - 1);
    const isJoin = BEFORE_LIST.has(due) && due !== 'USING';
    if (isJoin) this.#level.list = due;
    this.#levels.push({ takesFrom: TAKES_FROM.has(previous) });
    if (isJoin || TAKES_SEQUENCE.has(previous)) this.#due = due || previous;
  }

  #leadsToName(at: number, due: string): boolean {
    const [previous, word] = [this.#word(at - 1), this.#word(at)];
    if (word === 'ON') return TRIGGER_EVENTS.has(previous) || this.#onNamesTable;
    if (word === 'FOR') return previous === 'VALUE';
    if (word === 'LIKE') return this.#lastNameAt === at - (previous === '(' ? 2 : 1);
    if (word === 'FROM') return !this.#level.takesFrom;
    // Unreserved, so a table may be called `event`.
    if (due && /^(?:VIEW|SEQUENCE|EVENT|FUNCTION|HANDLER|TRUNCATE)$/.test(word)) return false;
    const isStatement = previous === 'FOR' && isName(this.#tokens[at + 1]) && this.#word(0) === 'SET';
    return (BEFORE_LIST.has(word) || BEFORE_ONE.has(word)) && (isStatement || !DISARMS.has(previous));
  }

  #take(reference: Reference, lastAt: number): void {
    this.found.push(reference);
    this.#lastNameAt = lastAt;
    if (BEFORE_LIST.has(reference.after)) this.#level.list = reference.after;
    if (reference.name) this.#declared.add(bareName(reference.name));
  }

  #readDatabase(at: number): number {
    let next = at + 1;
    while (/^(?:IF|NOT|EXISTS)$/.test(this.#word(next))) next++;
    const database = this.#tokens[next];
    if (!isName(database) || (this.#word(at - 1) === 'ALTER' && DATABASE_OPTIONS.has(database.upper))) return at;
    this.found.push({ database, after: 'DATABASE' });
    return next;
  }

  #readQualified(at: number): number {
    const [database, name] = [this.#tokens[at], this.#tokens[at + 2]];
    const after = this.#due;
    this.#due = '';
    const hasThreeParts = this.#word(at + 3) === '.';
    const last = at + (hasThreeParts ? 4 : 2);
    // Outside a grant, `a.*` is every column of the table a.
    if (BEFORE_LIST.has(after)) this.#level.list = after;
    if (name?.text === '*' && after !== 'ON') return last;
    if (after) this.#take({ database, name, after }, last);
    else if (hasThreeParts || this.#word(at + 3) === '(') this.found.push({ database, name, after });
    else if (!VARIABLE_SCOPES.has(this.#word(at - 1))) this.found.push({ database, name, after, doubtful: true });
    return last;
  }
}

/** In order. `shop.item` counts where a table or a routine stands, and not where it is a column of the table `shop`. */
export function referencesIn(tokens: readonly Token[]): Reference[] {
  const [first, second] = tokens;
  if (first?.upper === 'USE') return isName(second) ? [{ database: second, after: 'DATABASE' }] : [];
  return new ReferenceReader(tokens).found;
}
