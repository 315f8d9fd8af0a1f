import './providers';
import { useSetting } from '@renderer/workspace/settings';
import { DEFAULT_SQL_MODE } from '@shared/sql/quote';
import { editor } from 'monaco-editor/editor';
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import { catalogOf } from './catalog';
import { editorHandle } from './editor-handle';
import type { EditorHandle, SqlEditorProps } from './editor-types';
import { languageOf } from './monaco';
import { SqlDocument } from './sql-document';
import classes from './sql-editor.module.css';
import { acceptOnlyChosenSuggestions, typingOptions } from './typing';

const OPTIONS: editor.IStandaloneEditorConstructionOptions = {
  automaticLayout: true,
  fontFamily: "'JetBrains Mono Variable', ui-monospace, monospace",
  lineHeight: 1.54,
  padding: { top: 8, bottom: 8 },
  minimap: { enabled: false },
  folding: false,
  guides: { indentation: false },
  lineNumbersMinChars: 4,
  lineDecorationsWidth: 14,
  renderLineHighlight: 'none',
  scrollBeyondLastLine: false,
  scrollbar: { verticalScrollbarSize: 10, horizontalScrollbarSize: 10, useShadows: false },
  overviewRulerBorder: false,
  hideCursorInOverviewRuler: true,
  fixedOverflowWidgets: true,
  wordBasedSuggestions: 'off',
};
/** Splitting more text than this waits for a pause in typing. */
const SPLIT_AT_ONCE = 200_000;
const PAUSE_MS = 300;
/** How many keystrokes `value` may lag behind the editor. */
const MOST_UNSEEN = 20;

interface Parts {
  view: editor.IStandaloneCodeEditor;
  document: SqlDocument;
  handle: EditorHandle;
  refreshHighlight(): void;
}

function highlighter(view: editor.IStandaloneCodeEditor, document: SqlDocument): () => void {
  const shading = view.createDecorationsCollection();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const draw = (): void => {
    const selection = view.getSelection();
    const statement = selection?.isEmpty() && document.statementAt(document.model.getOffsetAt(selection.getPosition()));
    const options = { className: classes.willRun, linesDecorationsClassName: classes.willRunBar };
    shading.set(statement ? [{ range: document.range(statement.start, statement.end), options }] : []);
  };
  const refresh = (): void => {
    clearTimeout(timer);
    timer = setTimeout(draw, document.model.getValueLength() > SPLIT_AT_ONCE ? PAUSE_MS : 0);
  };
  view.onDidChangeCursorSelection(refresh);
  view.onDidChangeModelContent(refresh);
  view.onDidDispose(() => clearTimeout(timer));
  return refresh;
}

export default function MonacoView(props: SqlEditorProps): ReactNode {
  const { value, label, placeholder, readOnly, connectionId, database } = props;
  const { ansiQuotes, noBackslashEscapes } = props.mode ?? DEFAULT_SQL_MODE;
  const [fontSize] = useSetting('editorFontSize');
  const [closeBrackets] = useSetting('closeBrackets');
  const [keepIndent] = useSetting('keepIndent');
  const element = useRef<HTMLDivElement>(null);
  const parts = useRef<Parts>(undefined);
  const typed = useRef<string[]>([]);
  const following = useRef(false);

  const report = useEffectEvent((text: string) => {
    if (following.current) return;
    typed.current = [...typed.current.slice(text.length > SPLIT_AT_ONCE ? -2 : -MOST_UNSEEN), text];
    props.onChange?.(text);
  });

  const create = useEffectEvent((container: HTMLElement): Parts => {
    const model = editor.createModel(value, languageOf(DEFAULT_SQL_MODE));
    model.setEOL(editor.EndOfLineSequence.LF);
    model.updateOptions({
      tabSize: 2,
      bracketColorizationOptions: { enabled: false, independentColorPoolPerBracketType: false },
    });
    const view = editor.create(container, { ...OPTIONS, model, fontSize, wordWrap: props.wrap ? 'on' : 'off' });
    acceptOnlyChosenSuggestions(view);
    const document = new SqlDocument(model);
    const handle = editorHandle(view, document);
    typed.current = [value];
    model.onDidChangeContent(() => report(model.getValue()));
    if (props.autoFocus) view.focus();
    props.onReady?.(handle);
    return {
      view,
      document,
      handle,
      refreshHighlight: props.highlightStatement ? highlighter(view, document) : () => undefined,
    };
  });

  useEffect(() => {
    if (!element.current) return;
    const created = create(element.current);
    parts.current = created;
    return () => {
      created.view.dispose();
      created.document.model.dispose();
    };
  }, []);

  useEffect(() => {
    const seen = typed.current.indexOf(value);
    typed.current = seen < 0 ? [] : typed.current.slice(seen + 1);
    if (seen >= 0 || parts.current?.handle.text() === value) return;
    following.current = true;
    parts.current?.handle.replaceAll(value);
    following.current = false;
  }, [value]);

  useEffect(
    () => parts.current?.view.updateOptions({ ariaLabel: label, placeholder, readOnly }),
    [label, placeholder, readOnly],
  );

  useEffect(
    () => parts.current?.view.updateOptions({ fontSize, ...typingOptions(closeBrackets, keepIndent) }),
    [fontSize, closeBrackets, keepIndent],
  );

  useEffect(() => {
    if (!parts.current) return;
    const { document, refreshHighlight } = parts.current;
    document.mode = { ansiQuotes, noBackslashEscapes };
    document.catalog = catalogOf(connectionId, database);
    editor.setModelLanguage(document.model, languageOf(document.mode));
    refreshHighlight();
  }, [ansiQuotes, noBackslashEscapes, connectionId, database]);

  return <div ref={element} className={classes.editor} />;
}
