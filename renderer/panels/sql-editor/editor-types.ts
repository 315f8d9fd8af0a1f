import type { SqlMode } from '@shared/sql/quote';

/** A stretch of the editor's text to run. */
export interface Passage {
  text: string;
  start: number;
  /** The DELIMITER in force where it begins. */
  delimiter: string;
}

interface EditorProblem {
  start: number;
  end: number;
  message: string;
}

export interface EditorHandle {
  text(): string;
  /** The selection, or else the statement at the cursor: what is highlighted. */
  current(): Passage | undefined;
  /** These three changes can be undone. */
  replaceAll(text: string): void;
  append(text: string): void;
  /** Lays out the selection, or else all the text. Resolves to the number of statements that it had to leave. */
  format(): Promise<number>;
  /** Underlines problems until the text next changes. */
  mark(problems: readonly EditorProblem[]): void;
  reveal(offset: number): void;
  focus(): void;
  closeSuggestions(): void;
}

export interface SqlEditorProps {
  /** The text follows this whenever it changes to something that the user did not type. */
  value: string;
  onChange?(text: string): void;
  /** What a screen reader calls it. */
  label: string;
  /** Where completion looks for names. */
  connectionId?: string;
  database?: string;
  mode?: SqlMode;
  placeholder?: string;
  readOnly?: boolean;
  autoFocus?: boolean;
  /** Fold long lines, such as the one that the server makes of a view. */
  wrap?: boolean;
  /** Shade the statement at the cursor. */
  highlightStatement?: boolean;
  onReady?(handle: EditorHandle): void;
}
