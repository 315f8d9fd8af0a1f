import { throttled } from '@shared/base/throttle';
import type { RestoreRequest } from '@shared/contract/transfer';
import type { Flavor } from '@shared/sql/flavor';
import { parseSqlMode, type SqlMode } from '@shared/sql/quote';
import { type Statement, splitStatements } from '@shared/sql/splitter';
import { tableNameKey } from '@shared/sql/table-names';
import { DumpStatement, type Mention, type Topic } from '@shared/transfer/restore/dump-statement';
import { type Need, privilegesFor } from '@shared/transfer/restore/privileges';
import { looksBack } from '@shared/transfer/restore/travel';
import { Translator } from '@shared/transfer/translate/translator';
import type { Job } from '../../job';
import { type DumpText, readable, statementsOf } from '../dump-text';
import { ReplacedTables } from './replaced-tables';
import { Selection } from './selection';

/** Where something is first met. */
export interface Place {
  line: number;
  topic: Topic;
}

export interface NamedDatabase {
  name: string;
  line: number;
  roles: Set<Mention['role']>;
  /** Every mention might be something else. */
  doubtful: boolean;
}

const SQL_MODE = /^(?:@@(?:session\.)?)?sql_mode$/i;
const SAFE_FOR_BINARY_LOG = /(?<!NOT) DETERMINISTIC |NO SQL|READS SQL DATA/;

function keepFirst<Value>(map: Map<string, Value>, key: string, value: Value): void {
  if (!map.has(key)) map.set(key, value);
}

/** What a file will ask of the server. It grows with the number of tables, and not with their rows. */
export class Survey {
  /** By `tableNameKey`. */
  readonly databases = new Map<string, NamedDatabase>();
  readonly collations = new Map<string, Place & { name: string }>();
  readonly definers = new Map<string, Place>();
  /** A need with no database is in the chosen one. */
  readonly needs = new Map<string, Need & Place>();
  /** By variable. */
  readonly gtids = new Map<string, Place & { value: string }>();
  /** The first statement that makes each kind of thing. */
  readonly topics = new Map<string, Place>();
  /** The line of a function that does not promise to leave the data alone. */
  unsafeFunction: number | undefined;
  longest = { line: 0, bytes: 0 };
  /** A statement asks what the one before it did. */
  looksBack = false;
  /** The line of the first CREATE USER or CREATE ROLE. */
  newAccount: number | undefined;
  mode: SqlMode;
  readonly selection: Selection;
  readonly replaced: ReplacedTables;
  readonly translator: Translator | undefined;
  readonly #flavor: Flavor;
  readonly #startingMode: SqlMode;
  readonly #savedModes = new Map<string, SqlMode>();
  readonly #temporary = new Set<string>();
  #current: string | undefined;

  constructor(flavor: Flavor, mode: SqlMode, request: RestoreRequest) {
    this.selection = new Selection(flavor, request);
    this.replaced = new ReplacedTables(flavor);
    this.translator = request.translate ? new Translator(flavor) : undefined;
    this.#flavor = flavor;
    this.#startingMode = mode;
    this.mode = mode;
  }

  add({ sql: text, line, skimmed }: Statement): void {
    const written = new DumpStatement(text, { flavor: this.#flavor, mode: this.mode }, skimmed);
    if (!this.selection.takes(written)) return;
    const statement = this.translator ? written.withText(this.translator.translate(written, this.mode)) : written;
    const { sql, topic, verb, definer, gtidVariable, tokens } = statement;
    const place = { line, topic };
    if (sql.length > this.longest.bytes) this.longest = { line, bytes: sql.length };
    for (const mention of statement.mentions) this.#mention(mention, line);
    for (const name of statement.collations.map(readable))
      keepFirst(this.collations, `${topic} ${name}`, { ...place, name });
    if (definer) keepFirst(this.definers, readable(definer), place);
    if (verb !== 'DROP') keepFirst(this.topics, topic, place);
    if (gtidVariable) {
      const value = tokens.findLast(({ kind }) => kind === 'string');
      keepFirst(this.gtids, gtidVariable, { ...place, value: value ? readable(statement.nameOf(value)) : '' });
    }
    if (
      topic === 'function' &&
      verb === 'CREATE' &&
      !SAFE_FOR_BINARY_LOG.test(tokens.map(({ upper }) => upper).join(' '))
    )
      this.unsafeFunction ??= line;
    if (topic === 'account' && verb === 'CREATE') this.newAccount ??= line;
    this.looksBack ||= looksBack(statement);
    if (verb === 'SET') this.#followMode(statement);
    this.#addNeeds(statement, place);
    this.replaced.follow(statement, line, this.#current);
  }

  #mention({ database, role, doubtful = false }: Mention, line: number): void {
    const name = readable(database);
    const key = tableNameKey(this.#flavor, name);
    const known = this.databases.get(key) ?? { name, line, roles: new Set(), doubtful };
    known.roles.add(role);
    known.doubtful &&= doubtful;
    this.databases.set(key, known);
  }

  #addNeeds(statement: DumpStatement, place: Place): void {
    const { topic, verb, subjects, references } = statement;
    const privileges = privilegesFor(statement);
    const parents = topic === 'table' ? references.filter(({ after }) => after === 'REFERENCES') : [];
    for (const reference of [...subjects, ...parents]) {
      const database = reference.database ? readable(statement.nameOf(reference.database)) : this.#current;
      const name = reference.name && topic !== 'trigger' ? readable(statement.nameOf(reference.name)) : undefined;
      if (verb === 'USE') this.#current = database;
      const object = JSON.stringify([database, name]);
      if (this.#temporary.has(object)) continue;
      if (privileges.includes('CREATE TEMPORARY TABLES')) this.#temporary.add(object);
      for (const privilege of parents.includes(reference) ? ['REFERENCES'] : privileges)
        keepFirst(this.needs, `${topic} ${privilege} ${object}`, { ...place, privilege, database, name });
    }
  }

  /** Quotes and backslashes must be read here as they will be when the file runs. */
  #followMode(statement: DumpStatement): void {
    const { tokens } = statement;
    const before = this.mode;
    for (const [at, target] of tokens.entries()) {
      const value = /^:?=$/.test(tokens[at + 1]?.text ?? '') ? tokens[at + 2] : undefined;
      if (!value) continue;
      if (!SQL_MODE.test(target.text) || tokens[at - 1]?.upper === 'GLOBAL') {
        if (SQL_MODE.test(value.text)) this.#savedModes.set(target.text.toLowerCase(), before);
      } else if (value.kind === 'variable' || value.upper === 'DEFAULT')
        this.mode = this.#savedModes.get(value.text.toLowerCase()) ?? this.#startingMode;
      else {
        // `CONCAT(@@sql_mode, ',ANSI_QUOTES')` is taken to add its modes.
        const parts = tokens[at + 3]?.text === '(' && value.upper.startsWith('CONCAT') ? tokens.slice(at) : [value];
        this.mode = parseSqlMode(parts.map((part) => statement.nameOf(part).toUpperCase()).join());
      }
    }
  }
}

/** Reads the whole file and runs none of it. */
export async function surveyDump(dump: DumpText, survey: Survey, job: Job): Promise<void> {
  const progress = throttled(job.progress);
  let done = 0;
  for await (const piece of statementsOf(dump, survey)) {
    job.signal.throwIfAborted();
    if (piece.delimiter === ';') survey.add(piece);
    else
      for (const part of splitStatements(piece.sql, survey.mode))
        survey.add({ ...part, line: piece.line + part.line - 1 });
    progress({ step: 'Checking the file', done: ++done, unit: 'statement', fraction: dump.input.fraction() });
  }
  survey.selection.assertFound();
  survey.translator?.assertWhole(readable);
}
