import { parseSqlMode, type SqlMode } from '../../sql/quote';
import { type Statement, StatementSplitter, splitStatements } from '../../sql/splitter';
import type { Column, Schema, SchemaObject, Table, Vendor } from '../model';
import { readColumn } from './column';
import { readTableBody } from './create-table';
import { Cursor, type Origin } from './cursor';
import { emptyDraft } from './draft';
import { readObject, readPreamble } from './objects';
import { modeFor, ScriptReader } from './script-reader';

export interface ParsedSchema {
  schema: Schema;
  warnings: string[];
}

const PROGRAM = /^[^;]{0,400}?\b(TRIGGER|PROCEDURE|FUNCTION|EVENT|PACKAGE)\b/i;

/** Under another DELIMITER the client sends several statements as one, and the server runs them all. */
function partsOf({ sql }: Statement, mode: SqlMode): Pick<Statement, 'sql' | 'line'>[] {
  return sql.includes(';') && !PROGRAM.test(sql) ? splitStatements(sql, mode) : [{ sql, line: 1 }];
}

/** Reads a script that arrives in pieces, keeping no more of it than the statement in hand. */
export class SchemaParser {
  /** A definition, as opposed to a row, holds U+FFFD: the mark of bytes that were not text. */
  hasDamagedText = false;
  readonly #splitter = new StatementSplitter();
  #reader: ScriptReader | undefined;
  /** The text since the last statement, and where it begins; it tells the column of the next one. */
  #recent = '';
  #recentStart = 0;
  #lineStart = 0;

  push(chunk: string): void {
    this.#reader ??= new ScriptReader(chunk.slice(0, 4096));
    this.#recent += chunk;
    this.#splitter.push(chunk);
    this.#drain(this.#reader);
  }

  finish(): ParsedSchema {
    const reader = this.#reader ?? new ScriptReader('');
    this.#splitter.end();
    this.#drain(reader);
    return reader.finish();
  }

  #read(reader: ScriptReader, sql: string, origin: Origin): void {
    if (!/^(INSERT|REPLACE)\b/i.test(sql)) this.hasDamagedText ||= sql.includes('\uFFFD');
    reader.add(sql, origin);
  }

  #drain(reader: ScriptReader): void {
    for (let statement = this.#splitter.next(); statement; statement = this.#splitter.next()) {
      const passed = statement.start - this.#recentStart;
      const lineEnd = this.#recent.lastIndexOf('\n', passed);
      if (lineEnd >= 0) this.#lineStart = this.#recentStart + lineEnd + 1;
      this.#recent = this.#recent.slice(passed);
      this.#recentStart = statement.start;
      const origin = { line: statement.line, column: statement.start - this.#lineStart + 1 };
      for (const part of partsOf(statement, reader.mode))
        this.#read(reader, part.sql, part.line > 1 ? { line: origin.line + part.line - 1, column: 1 } : origin);
      this.#splitter.mode = reader.mode;
    }
  }
}

/** The schema that a script leaves behind: a dump, or statements written by hand. */
export function parseSchema(script: string): ParsedSchema {
  const parser = new SchemaParser();
  parser.push(script);
  return parser.finish();
}

export function parseTable(sql: string, vendor?: Vendor): Table {
  const cursor = new Cursor(sql, modeFor(sql));
  cursor.expectOne(['CREATE OR REPLACE', 'CREATE']);
  cursor.expect('TABLE');
  cursor.accept('IF', 'NOT', 'EXISTS');
  return readTableBody(cursor, cursor.qualifiedName('a table name').name, vendor);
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
