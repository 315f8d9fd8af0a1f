import type { Flavor } from '../../sql/flavor';
import { tokenize } from '../../sql/lexer';
import type { SqlMode } from '../../sql/quote';
import { namesIn, type Schema, type Table } from '../model';
import { Cursor, type Origin, placeIn } from './cursor';
import type { ScriptStep } from './database-draft';
import { Definition, type Script } from './definitions';
import type { DumpMarks } from './dump-marks';
import { ScriptDatabases } from './script-databases';
import { ScriptSession } from './script-session';
import { breaksOff, modeFor, refuseRunOn, withoutSkippedComments } from './statements';

export interface ScriptOptions {
  /** Which of several databases to read. */
  database?: string;
  /** The server that the script is for. Without it, every version comment is read as code. */
  flavor?: Flavor;
  /** For a script that arrives as bytes: gives a statement's text, by the character set that the script has named. */
  decode?: (bytes: string, charset: string | undefined) => string;
}

/** All that a script has told. */
export interface ReadScript {
  schema: Schema;
  warnings: string[];
  /** The name of the database that was read, if the script gives it. */
  database?: string;
  /** Where it holds several, all their names. */
  databases?: string[];
  isCutShort: boolean;
  steps: readonly ScriptStep[];
}

/** Statements that leave the schema as it is. */
const PASSED_OVER = new Set(
  `INSERT REPLACE UPDATE DELETE SELECT WITH LOAD LOCK UNLOCK START BEGIN COMMIT ROLLBACK SAVEPOINT RELEASE TRUNCATE
  FLUSH ANALYZE OPTIMIZE REPAIR CHECK CHECKSUM GRANT REVOKE SHOW DESCRIBE DESC EXPLAIN DO DEALLOCATE PREPARE STOP
  CHANGE RESET (`.split(/\s+/),
);
/** These may change it, in ways that only a server could tell. */
const NOT_FOLLOWED = new Set(['SOURCE', '\\', 'CALL', 'EXECUTE', 'IF', 'CASE', 'LOOP', 'WHILE', 'REPEAT', 'FOR']);
const OUTSIDE_A_SCHEMA = /^(USER|ROLE|SERVER|TABLESPACE|TEMPORARY|LOGFILE|INSTANCE|PREPARE)$/;
const MAY_DEFINE = ['create', 'alter', 'drop', 'rename', 'execute', 'call'];
const PACKAGE = /^[^;(]{0,200}?\bPACKAGE\s/i;
const MOST_WARNINGS = 20;
const CUT_SHORT = 'The file is cut short: it stops before the end of the dump.';

/** Builds the schema that a script would leave behind, one statement at a time. */
export class ScriptReader {
  readonly #script: Script;
  readonly #marks: DumpMarks;
  readonly #options: ScriptOptions;
  readonly #warnings: string[] = [];
  readonly #unread: string[] = [];
  #lastPassedOver = '';

  constructor(marks: DumpMarks, options: ScriptOptions) {
    this.#marks = marks;
    this.#options = options;
    const { vendor = options.flavor?.vendor, isDump } = marks;
    // A dump spells each name in one way, so two spellings in it are two tables, whatever server it is compared with.
    const databases = new ScriptDatabases(isDump ? {} : (options.flavor ?? {}));
    this.#script = { databases, session: new ScriptSession(isDump), vendor, isDump };
  }

  /** As the script's own SET statements have left it. */
  get mode(): SqlMode {
    return this.#script.session.mode;
  }

  add(written: string, origin: Origin): void {
    const { mode } = this;
    const { flavor, decode } = this.#options;
    const [first, second] = tokenize(written.slice(0, 4096), { mode, flavor }, 2);
    const verb = first?.upper ?? '';
    const isBlock = verb === 'BEGIN' && second?.upper === 'NOT';
    if ((PASSED_OVER.has(verb) && !isBlock) || (!first && written.length <= 4096)) {
      if (first || !/^\/\*M?!/.test(written)) refuseRunOn(written, mode, origin);
      this.#lastPassedOver = written;
      return;
    }
    this.#lastPassedOver = '';
    // The line ends that an editor saved are not part of a body.
    const text = (decode?.(written, this.#script.session.charset) ?? written).replaceAll('\r\n', '\n');
    const sql = withoutSkippedComments(text, mode, flavor);
    if (verb === 'SET' && second?.upper !== 'STATEMENT') {
      refuseRunOn(sql, mode, origin);
      this.#script.session.set(sql);
    } else if (!isBlock && !NOT_FOLLOWED.has(verb)) this.#read(sql, origin);
    else if (!this.#leavesSchemaAlone(sql, origin)) this.#markUnread(sql, origin);
  }

  #read(sql: string, origin: Origin): void {
    const cursor: Cursor = new Cursor(sql, modeFor(sql, this.mode), origin);
    if (cursor.done) return;
    const verb = cursor.acceptOne(['CREATE OR REPLACE', 'CREATE', 'ALTER', 'DROP', 'RENAME', 'USE', 'SET STATEMENT']);
    if (!verb) cursor.expected('a statement, such as CREATE TABLE');
    if (verb === 'USE') {
      const { databases } = this.#script;
      databases.current = databases.open(cursor.setting('a database name'));
      cursor.expectEnd();
    } else if (verb === 'SET STATEMENT') {
      cursor.until(() => cursor.sees('FOR'));
      cursor.expect('FOR');
      this.#addRest(cursor, origin);
    } else if (OUTSIDE_A_SCHEMA.test(cursor.next)) refuseRunOn(sql, cursor.mode, origin);
    else if (cursor.sees('PACKAGE') || (cursor.sees('DEFINER') && PACKAGE.test(sql))) this.#warn(sql, origin);
    else {
      const definition = new Definition(this.#script, cursor);
      definition.read(verb);
      if (!definition.isUnderstood) this.#markUnread(sql, origin);
    }
  }

  #addRest(cursor: Cursor, origin: Origin): void {
    const start = cursor.peek()?.start;
    if (start === undefined) return;
    const rest = cursor.sql.slice(start);
    const place = placeIn(cursor.sql, origin, start);
    if (/^(CREATE|ALTER|DROP|RENAME)$/.test(cursor.next)) this.#read(rest, place);
    else this.add(rest, place);
  }

  /** Whether it is a call of a procedure that the script has defined, and that defines nothing itself. */
  #leavesSchemaAlone(sql: string, origin: Origin): boolean {
    if (!/^CALL\s/i.test(sql)) return false;
    refuseRunOn(sql, this.mode, origin);
    const cursor = new Cursor(sql, this.mode, origin);
    cursor.expect('CALL');
    const { draft, name } = this.#script.databases.locate(cursor, 'a procedure');
    const procedure = draft.object({ kind: 'procedure', name });
    const words = procedure && namesIn(procedure.body);
    return !!words && !MAY_DEFINE.some((word) => words.has(word));
  }

  #warn(sql: string, { line }: Origin): string {
    const warning = `Line ${line} was not read: ${sql.split('\n')[0]?.slice(0, 60)}`;
    if (this.#warnings.length < MOST_WARNINGS) this.#warnings.push(warning);
    return warning;
  }

  #markUnread(sql: string, origin: Origin): void {
    const warning = this.#warn(sql, origin);
    if (this.#unread.length < MOST_WARNINGS) this.#unread.push(warning);
  }

  finish(): ReadScript {
    const { databases } = this.#script;
    const { vendor } = this.#marks;
    const draft = databases.choose(this.#options.database);
    const isCutShort = this.#marks.isCutShort || breaksOff(this.#lastPassedOver, this.mode);
    const cut = isCutShort ? [CUT_SHORT] : [];
    const unread = [...this.#unread, ...cut];
    const built = draft.finish();
    const schema: Schema = {
      ...built,
      tables: vendor ? built.tables.map(withoutCounter) : built.tables,
      ...(vendor && { vendor }),
      ...(unread.length > 0 && { unread }),
    };
    const names = databases.filled.map(({ name }) => name ?? '');
    return {
      schema,
      warnings: [...this.#warnings, ...cut],
      database: draft.name,
      databases: names.length > 1 ? names : undefined,
      isCutShort,
      steps: draft.steps,
    };
  }
}

/** How far a live table has counted is data, not schema. */
function withoutCounter(table: Table): Table {
  const { autoIncrement, ...options } = table.options;
  return autoIncrement === undefined ? table : { ...table, options };
}
