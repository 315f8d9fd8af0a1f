import { parseSqlMode } from '../../sql/quote';
import { StatementSplitter } from '../../sql/splitter';
import { type Column, type Schema, type SchemaObject, type Table, type Vendor, withServerDefaults } from '../model';
import { readColumn } from './column';
import { readTableBody } from './create-table';
import { Cursor } from './cursor';
import { emptyDraft } from './draft';
import { DumpMarks } from './dump-marks';
import { readObject, readPreamble } from './objects';
import { type ReadScript, type ScriptOptions, ScriptReader } from './script-reader';
import { modeFor, partsOf } from './statements';

export type ParsedSchema = { schema: Schema; warnings: string[] };

/** Reads a script that arrives in pieces, keeping its definitions and none of its rows. */
export class SchemaParser {
  readonly #options: ScriptOptions;
  readonly #splitter = new StatementSplitter();
  readonly #marks = new DumpMarks();
  #reader: ScriptReader | undefined;
  /** The text since the last statement, and where it begins; it tells the column of the next one. */
  #recent = '';
  #recentStart = 0;
  #lineStart = 0;

  constructor(options: ScriptOptions = {}) {
    this.#options = options;
  }

  push(chunk: string): void {
    this.#marks.push(chunk);
    this.#recent += chunk;
    this.#splitter.push(chunk);
    this.#drain();
  }

  finish(): ReadScript {
    this.#splitter.end();
    this.#drain();
    return this.#startedReader().finish();
  }

  /** By the first statement, a dump has said what made it. */
  #startedReader(): ScriptReader {
    this.#reader ??= new ScriptReader(this.#marks, this.#options);
    return this.#reader;
  }

  #drain(): void {
    for (let statement = this.#splitter.next(); statement; statement = this.#splitter.next()) {
      const reader = this.#startedReader();
      const passed = statement.start - this.#recentStart;
      const lineEnd = this.#recent.lastIndexOf('\n', passed);
      if (lineEnd >= 0) this.#lineStart = this.#recentStart + lineEnd + 1;
      this.#recent = this.#recent.slice(passed);
      this.#recentStart = statement.start;
      const origin = { line: statement.line, column: statement.start - this.#lineStart + 1 };
      const parts =
        statement.delimiter === ';' ? [{ sql: statement.sql, line: 1 }] : partsOf(statement.sql, reader.mode);
      for (const { sql, line } of parts)
        reader.add(sql, line > 1 ? { line: origin.line + line - 1, column: 1 } : origin);
      this.#splitter.mode = reader.mode;
    }
  }
}

export function readScript(script: string, options?: ScriptOptions): ReadScript {
  const parser = new SchemaParser(options);
  parser.push(script);
  return parser.finish();
}

/** The schema that a script leaves behind: a dump, or statements written by hand. */
export function parseSchema(script: string): ParsedSchema {
  const { schema, warnings } = readScript(script);
  return { schema, warnings };
}

export function parseTable(sql: string, vendor?: Vendor): Table {
  const cursor = new Cursor(sql, modeFor(sql));
  cursor.expectOne(['CREATE OR REPLACE', 'CREATE']);
  cursor.expect('TABLE');
  cursor.accept('IF', 'NOT', 'EXISTS');
  return withServerDefaults(readTableBody(cursor, cursor.qualifiedName('a table name').name), vendor);
}

/** `sqlMode` is the mode that the definition was written under. */
export function parseObject(sql: string, sqlMode?: string): SchemaObject {
  const cursor = new Cursor(sql, modeFor(sql, parseSqlMode(sqlMode ?? '')));
  cursor.expectOne(['CREATE OR REPLACE', 'CREATE']);
  const object = readObject(cursor, readPreamble(cursor));
  return sqlMode === undefined ? object : { ...object, sqlMode };
}

/** A name and its definition. Keys and foreign keys written within it are not part of a column. */
export function parseColumn(definition: string): Column {
  const cursor = new Cursor(definition);
  const column = readColumn(cursor, emptyDraft(''));
  cursor.expectEnd();
  return column;
}
