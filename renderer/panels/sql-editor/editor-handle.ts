import { editor, MarkerSeverity, type Range } from 'monaco-editor/editor';
import type { EditorHandle, Passage } from './editor-types';
import type { SqlDocument } from './sql-document';

export function editorHandle(view: editor.IStandaloneCodeEditor, document: SqlDocument): EditorHandle {
  const { model } = document;
  model.onDidChangeContent(() => editor.setModelMarkers(model, 'server', []));

  function replace(range: Range, text: string): void {
    model.pushStackElement();
    model.pushEditOperations(view.getSelections(), [{ range, text }], () => null);
    model.pushStackElement();
  }

  function reveal(offset: number): void {
    const position = model.getPositionAt(offset);
    view.setPosition(position);
    view.revealPositionInCenterIfOutsideViewport(position);
    view.focus();
  }

  function current(): Passage | undefined {
    const selection = view.getSelection();
    if (!selection) return undefined;
    const start = model.getOffsetAt(selection.getStartPosition());
    if (selection.isEmpty()) {
      const statement = document.statementAt(start);
      return (
        statement && {
          text: statement.sql + (statement.vertical ? '\\G' : ''),
          start: statement.start,
          delimiter: statement.delimiter,
        }
      );
    }
    // Lines picked from inside a routine's body are ordinary statements.
    const first = document.parts.statements.find(({ end }) => end > start);
    return {
      text: model.getValueInRange(selection),
      start,
      delimiter: first && first.start >= start ? first.delimiter : ';',
    };
  }

  return {
    current,
    reveal,
    text: () => model.getValue(),
    closeSuggestions: () => view.trigger('', 'hideSuggestWidget', {}),
    focus: () => view.focus(),
    replaceAll: (text) => replace(model.getFullModelRange(), text),
    append(text) {
      const { text: existing, statements } = document.parts;
      const last = statements.at(-1);
      // Without this the new text would become part of an unfinished statement.
      const ending =
        last && !last.vertical && !existing.includes(last.delimiter, last.end)
          ? `${last.end < existing.trimEnd().length ? '\n' : ''}${last.delimiter}`
          : '';
      const gap = existing.trim() ? `${ending}\n\n` : '';
      const end = existing.trimEnd().length;
      replace(document.range(end, existing.length), gap + text);
      reveal(end + gap.length);
    },
    async format() {
      const { formatScript } = await import('@shared/sql/format');
      const selection = view.getSelection();
      const range = selection && !selection.isEmpty() ? selection : model.getFullModelRange();
      const { text, skipped } = formatScript(model.getValueInRange(range), document.mode);
      replace(range, text);
      return skipped;
    },
    mark(problems) {
      const markers = problems.map(({ start, end, message }) => ({
        ...document.range(start, end),
        message,
        severity: MarkerSeverity.Error,
      }));
      editor.setModelMarkers(model, 'server', markers);
    },
  };
}
