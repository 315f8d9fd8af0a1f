import { type editor, KeyCode } from 'monaco-editor/editor';

/** Nothing is added to, or put in place of, what the user types, unless a setting asks for it. */
export function typingOptions(closeBrackets: boolean, keepIndent: boolean): editor.IEditorOptions {
  const closing = closeBrackets ? 'languageDefined' : 'never';
  return {
    autoClosingBrackets: closing,
    autoClosingQuotes: closing,
    autoSurround: closing,
    autoIndent: keepIndent ? 'keep' : 'none',
    acceptSuggestionOnEnter: 'on',
    acceptSuggestionOnCommitCharacter: false,
    unusualLineTerminators: 'off',
    suggest: { snippetsPreventQuickSuggestions: false, selectionMode: 'never' },
  };
}

/** Tab takes the first suggestion. Enter takes only one that was asked for or moved to since the last edit. */
export function acceptOnlyChosenSuggestions(view: editor.IStandaloneCodeEditor): void {
  let editedSinceChoice = true;
  view.onDidChangeModelContent(() => {
    editedSinceChoice = true;
  });
  view.onKeyDown(({ keyCode, ctrlKey, metaKey, browserEvent }) => {
    // A list opened by Ctrl+Space keeps a row selected however much is typed after it.
    if (keyCode === KeyCode.Enter && editedSinceChoice) view.trigger('', 'hideSuggestWidget', {});
    else if (ctrlKey || metaKey || /^(?:Arrow|Page)(?:Up|Down)$/.test(browserEvent.key)) editedSinceChoice = false;
  });
  const action = view.addAction({
    id: 'acceptFirstSuggestion',
    label: 'Accept the first suggestion',
    keybindings: [KeyCode.Tab],
    precondition: 'suggestWidgetVisible && !suggestWidgetHasFocusedSuggestion && !inSnippetMode',
    run() {
      view.trigger('', 'focusSuggestion', {});
      view.trigger('', 'acceptSelectedSuggestion', {});
    },
  });
  view.onDidDispose(() => action.dispose());
}
