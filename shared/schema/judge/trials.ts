import { type Token, tokenize, tokenValue } from '../../sql/lexer';
import { parseSqlMode, quoteId } from '../../sql/quote';
import { READING_MODES } from '../../sql/sql-modes';
import { type Encoding, findNamed, namesIn, type Schema, type SchemaObject, withoutDatabase } from '../model';
import { type ScriptStep, withoutVersionMarks } from '../parse';
import { printTable } from '../print';
import type { Doubts } from './doubts';

/** One statement for the scratch database, with the setting that the database's own version of it was made in. */
export interface Trial {
  readonly sql: string;
  readonly sqlMode: string;
  readonly defaults: Encoding;
  readonly engine?: string;
  /** That of the connection, which `CAST(... AS CHAR)` takes on. */
  readonly connectionCharset?: string;
  /** In lower case: what it makes, and what has to be right for it to be. */
  readonly subjects: readonly string[];
  readonly needs: readonly string[];
  /** Why it must not run, as a sentence. */
  readonly refusal?: string;
}

interface TrialSetting {
  readonly file: Schema;
  readonly live: Schema;
  readonly steps: readonly ScriptStep[];
  /** What the file may call its own database. */
  readonly ownNames: readonly string[];
  /** In lower case: the databases beside the scratch one, and that server's storage engines. */
  readonly neighbours: ReadonlySet<string>;
  readonly engines: ReadonlySet<string>;
}

const SELF_CONTAINED_ENGINE = /^(InnoDB|MyISAM|Aria|MEMORY|HEAP|ARCHIVE|CSV|BLACKHOLE)$/i;
const ENGINE_ALIAS = /^(merge|ndb)$/;
const IS_VIEW = /^CREATE OR REPLACE (ALGORITHM=\w+ )?(SQL SECURITY \w+ )?VIEW /;

/** Whether the tokens from `at` put a table's rows somewhere other than in its database. */
function storesElsewhere(tokens: readonly Token[], at: number, { engines }: TrialSetting): boolean {
  const [word = '', next = ''] = [tokens[at]?.upper, tokens[at + 1]?.upper];
  if (/^(DATA|INDEX)$/.test(word)) return next === 'DIRECTORY';
  const token = tokens[at + (next === '=' ? 2 : 1)];
  const value = token ? tokenValue(token).toLowerCase() : '';
  if (word === 'TABLESPACE') return value !== 'innodb_file_per_table';
  // A column may be called engine, so only the name of a real one counts.
  return word === 'ENGINE' && (engines.has(value) || ENGINE_ALIAS.test(value)) && !SELF_CONTAINED_ENGINE.test(value);
}

/** Nothing that is built may name a real database, a path or another server. */
function refusalOf(sql: string, sqlMode: string, setting: TrialSetting): string | undefined {
  const { file, neighbours } = setting;
  const tokens = tokenize(sql, { mode: parseSqlMode(sqlMode) });
  const isView = IS_VIEW.test(sql);
  const isOwnColumn = (at: number): boolean => {
    const [table = '', column = ''] = [tokens[at], tokens[at + 2]].map((token) => token && tokenValue(token));
    const inPlaceOfTable = /^(FROM|JOIN|STRAIGHT_JOIN|FOR)$/.test(tokens[at - 1]?.upper ?? '');
    const columns = file.tables.find(({ name }) => name === table)?.columns;
    return (
      !inPlaceOfTable &&
      !/^[(.]$/.test(tokens[at + 3]?.text ?? '') &&
      !!columns &&
      (column === '*' || !!findNamed(columns, column))
    );
  };
  for (const [at, token] of tokens.entries()) {
    const next = tokens[at + 1]?.text ?? '';
    const name = next.startsWith('.') ? tokenValue(token) : '';
    if (neighbours.has(name.toLowerCase()) && !(isView && isOwnColumn(at)))
      return `It names the real database ${name}.`;
    if (!isView && storesElsewhere(tokens, at, setting)) return 'It keeps its rows outside its database.';
  }
  return undefined;
}

/** Without strictness, as the file may have been loaded: the question is what the server makes of it. */
function trialMode(modes: string): string {
  const kept = modes.split(',').filter((part) => READING_MODES.test(part) || part === 'REAL_AS_FLOAT');
  return [...new Set([...kept.map((part) => part.trim()), 'NO_ENGINE_SUBSTITUTION'])].join();
}

/** A program's head alone: its body is never sent, so nothing of it can run. */
function headOf(object: SchemaObject): ScriptStep[] {
  const name = quoteId(object.name);
  const step = (sql: string): ScriptStep[] => [
    {
      sql: withoutVersionMarks(sql, parseSqlMode(object.sqlMode ?? '')),
      modes: object.sqlMode ?? '',
      subjects: [object.name],
    },
  ];
  if (object.kind === 'function')
    return step(
      `CREATE FUNCTION ${name}(${object.parameters}\n) RETURNS ${object.returns} DETERMINISTIC NO SQL RETURN NULL`,
    );
  if (object.kind !== 'event') return [];
  return step(`CREATE EVENT ${name} ON SCHEDULE ${object.schedule} ON COMPLETION PRESERVE DISABLE DO DO 0`);
}

function lower(names: readonly string[]): string[] {
  return names.map((name) => name.toLowerCase());
}

/** The steps that shape the named things and what those lean on, each with the names that it leans on. */
function stepsFor(names: readonly string[], steps: readonly ScriptStep[]): Map<ScriptStep, string[]> {
  const bySubject = new Map<string, ScriptStep[]>();
  for (const step of steps)
    for (const name of lower(step.subjects)) bySubject.set(name, [...(bySubject.get(name) ?? []), step]);
  const found = new Map<ScriptStep, string[]>();
  const wanted = new Set(lower(names));
  const inDoubt = new Set(wanted);
  for (const name of wanted) {
    for (const step of bySubject.get(name) ?? []) {
      const mentions = [...namesIn(step.sql)].filter((other) => bySubject.has(other));
      const leans = IS_VIEW.test(step.sql) || /^[^(]*\(?\s*\bLIKE\b|\b(NEXT|PREVIOUS|LAST) ?VAL/i.test(step.sql);
      found.set(step, leans ? mentions : []);
      // A parent may have been renamed since. The parents of parents do not matter.
      for (const other of [...lower(step.subjects), ...(leans || inDoubt.has(name) ? mentions : [])]) wanted.add(other);
    }
  }
  return new Map(steps.flatMap((step) => (found.has(step) ? [[step, found.get(step) ?? []]] : [])));
}

/** What the database's own version shows of the setting that it was made in. The file's silence agrees with that. */
function circumstancesOf(
  names: readonly string[],
  live: Schema,
): Pick<Trial, 'defaults' | 'engine' | 'connectionCharset'> {
  const isNamed = ({ name }: { name: string }): boolean => names.includes(name.toLowerCase());
  const table = live.tables.find(isNamed);
  const returns = live.routines.find(isNamed)?.returns ?? '';
  const [, charset, collation] = /CHARSET (\w+)(?: COLLATE (\w+))?/.exec(returns) ?? [];
  const text = table ? printTable(table) : (live.views.find(isNamed)?.body ?? '');
  const { options = charset ? { charset, collation } : live } = table ?? {};
  const engine = table?.options.engine;
  return {
    defaults: { charset: options.charset, collation: options.collation },
    engine: engine && SELF_CONTAINED_ENGINE.test(engine) ? engine : undefined,
    connectionCharset: / as char(?:\(\d+\))? charset (\w+)/.exec(text)?.[1],
  };
}

/** The file's own statements that make what is in doubt, in their order, and safe to run in a scratch database. */
export function trialsFor(doubts: Doubts, setting: TrialSetting): Trial[] {
  const { file, live, ownNames } = setting;
  const names = [...doubts.tables, ...doubts.objects].map(({ after }) => after.name);
  const events = doubts.objects.flatMap(({ after }) => (after.kind === 'event' ? after : []));
  const steps = [...[...file.routines, ...events].flatMap(headOf), ...setting.steps];
  const isTable = (name: string): boolean => [...file.tables, ...file.views].some((each) => each.name === name);
  return [...stepsFor(names, steps)].map(([step, needs]): Trial => {
    const sqlMode = trialMode(step.modes);
    const sql = ownNames.reduce(
      (text, name) => withoutDatabase(text, name, sqlMode, IS_VIEW.test(text) && isTable(name), live),
      step.sql,
    );
    const subjects = lower(step.subjects);
    const circumstances = circumstancesOf(subjects, live);
    const defaults = step.defaults ?? circumstances.defaults;
    return { sql, sqlMode, ...circumstances, defaults, subjects, needs, refusal: refusalOf(sql, sqlMode, setting) };
  });
}
