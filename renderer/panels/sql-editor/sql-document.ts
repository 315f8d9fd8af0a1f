import type { Catalog } from '@shared/completion/catalog';
import { DEFAULT_SQL_MODE, type SqlMode } from '@shared/sql/quote';
import { type Statement, splitStatements, statementAt } from '@shared/sql/splitter';
import { type editor, Range } from 'monaco-editor/editor';
import { catalogOf } from './catalog';

const documents = new WeakMap<editor.ITextModel, SqlDocument>();

/** An editor's text as SQL: its statements, split at most once for each change. */
export class SqlDocument {
  readonly model: editor.ITextModel;
  mode: SqlMode = DEFAULT_SQL_MODE;
  catalog: Catalog = catalogOf(undefined, undefined);
  #split: { version: number; mode: SqlMode; text: string; statements: Statement[] } | undefined;

  static of(model: editor.ITextModel): SqlDocument | undefined {
    return documents.get(model);
  }

  constructor(model: editor.ITextModel) {
    this.model = model;
    documents.set(model, this);
  }

  get parts(): { text: string; statements: Statement[] } {
    const { model, mode } = this;
    const version = model.getVersionId();
    if (this.#split?.version !== version || this.#split.mode !== mode) {
      const text = model.getValue();
      this.#split = { version, mode, text, statements: splitStatements(text, mode) };
    }
    return this.#split;
  }

  statementAt(offset: number): Statement | undefined {
    const { text, statements } = this.parts;
    return statementAt(text, statements, offset);
  }

  /** The statement that is being typed at `offset`, with the space or comment that trails it. */
  surroundings(offset: number): { sql: string; start: number } {
    const { text, statements } = this.parts;
    const before = statements.findLast(({ start }) => start <= offset);
    if (!before) return { sql: text.slice(0, offset), start: 0 };
    const gap = text.slice(before.end, Math.max(offset, before.end));
    const delimiter = before.vertical ? '\\G' : before.delimiter;
    const delimiterAt = gap.indexOf(delimiter);
    const start = delimiterAt < 0 ? before.start : before.end + delimiterAt + delimiter.length;
    return { sql: text.slice(start, Math.max(offset, before.end)), start };
  }

  range(start: number, end: number): Range {
    return Range.fromPositions(this.model.getPositionAt(start), this.model.getPositionAt(end));
  }
}
