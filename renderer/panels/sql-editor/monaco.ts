import 'monaco-editor/editor/browser/coreCommands';
import 'monaco-editor/editor/contrib/bracketMatching/browser/bracketMatching';
import 'monaco-editor/editor/contrib/clipboard/browser/clipboard';
import 'monaco-editor/editor/contrib/comment/browser/comment';
import 'monaco-editor/editor/contrib/contextmenu/browser/contextmenu';
import 'monaco-editor/editor/contrib/hover/browser/hoverContribution';
import 'monaco-editor/editor/contrib/linesOperations/browser/linesOperations';
import 'monaco-editor/editor/contrib/multicursor/browser/multicursor';
import 'monaco-editor/editor/contrib/placeholderText/browser/placeholderText.contribution';
import 'monaco-editor/editor/contrib/snippet/browser/snippetController2';
import 'monaco-editor/editor/contrib/suggest/browser/suggestController';
import 'monaco-editor/editor/contrib/toggleTabFocusMode/browser/toggleTabFocusMode';
import 'monaco-editor/editor/contrib/wordOperations/browser/wordOperations';
// biome-ignore lint/style/noRestrictedImports: a folder of Monaco's, not one of our features
import 'monaco-editor/features/codicon/register';
// biome-ignore lint/style/noRestrictedImports: a folder of Monaco's, not one of our features
import 'monaco-editor/features/find/register';
import type { SqlMode } from '@shared/sql/quote';
import { FUNCTIONS, PLAIN_KEYWORDS, RESERVED_WORDS } from '@shared/sql/vocabulary';
import { editor, languages } from 'monaco-editor/editor';
import EditorWorker from 'monaco-editor/editor/editor.worker?worker';

Object.assign(globalThis, { MonacoEnvironment: { getWorker: (): Worker => new EditorWorker() } });

/** Monaco's own MySQL grammar takes `5--2` for a comment and knows no sql_mode, so each mode gets one of ours. */
function grammar({ ansiQuotes, noBackslashEscapes }: SqlMode): languages.IMonarchLanguage {
  const quoted = (quote: string, token: string): languages.IMonarchLanguageRule[] => [
    ...(token === 'string' && !noBackslashEscapes ? [[/\\./, token] as languages.IMonarchLanguageRule] : []),
    [new RegExp(quote), token, '@pop'],
    [new RegExp(`[^${quote}\\\\]+|\\\\`), token],
  ];
  const doubleQuoted = ansiQuotes ? 'name' : 'string';
  return {
    ignoreCase: true,
    keywords: [...RESERVED_WORDS, ...PLAIN_KEYWORDS],
    functions: [...FUNCTIONS.keys()],
    tokenizer: {
      root: [
        [/--(?:\s.*|$)|#.*/, 'comment'],
        [/\/\*M?!\d*|\*\//, 'comment'],
        [/\/\*/, 'comment', '@comment'],
        [/'/, 'string', '@single'],
        [/"/, doubleQuoted, '@double'],
        [/`/, 'name', '@backtick'],
        [/[@]+[\w.$]*|:[a-z_]\w*/, 'name'],
        [/(?:0x[\da-f]+|\d+(?:\.\d+)?(?:e[-+]?\d+)?)\b/, 'number'],
        [/\.[\w$]+/, ''],
        [/\w+(?=\()/, { cases: { '@functions': 'keyword', '@keywords': 'keyword', '@default': '' } }],
        [/[\w$]+/, { cases: { '@keywords': 'keyword', '@default': '' } }],
      ],
      comment: [
        [/\*\//, 'comment', '@pop'],
        [/[^*]+|\*/, 'comment'],
      ],
      single: quoted("'", 'string'),
      double: quoted('"', doubleQuoted),
      backtick: quoted('`', 'name'),
    },
  };
}

export function languageOf({ ansiQuotes, noBackslashEscapes }: SqlMode): string {
  return `mysql${ansiQuotes ? '-ansi' : ''}${noBackslashEscapes ? '-plain' : ''}`;
}

const MODES = [false, true].flatMap((ansiQuotes) =>
  [false, true].map((noBackslashEscapes) => ({ ansiQuotes, noBackslashEscapes })),
);
export const LANGUAGES = MODES.map(languageOf);

for (const mode of MODES) {
  const id = languageOf(mode);
  languages.register({ id });
  languages.setMonarchTokensProvider(id, grammar(mode));
  languages.setLanguageConfiguration(id, {
    comments: { lineComment: '--', blockComment: ['/*', '*/'] },
    // As `brackets` they would also be matched, but typing one would change its line's indent.
    colorizedBracketPairs: [['(', ')']],
    autoClosingPairs: ['()', "''", '""', '``'].map(([open = '', close = '']) => ({
      open,
      close,
      notIn: ['string', 'comment'],
    })),
  });
}

/** Monaco takes only hex colours, so the page's variables are read afresh for each scheme. */
function followPageTheme(): void {
  const root = document.documentElement;
  const style = getComputedStyle(root);
  const colour = (name: string): string =>
    style
      .getPropertyValue(`--${name}`)
      .trim()
      .replace(/^#(\w)(\w)(\w)$/, '#$1$1$2$2$3$3');
  editor.defineTheme('page', {
    base: root.dataset.mantineColorScheme === 'dark' ? 'vs-dark' : 'vs',
    inherit: true,
    rules: [
      { token: '', foreground: colour('mantine-color-text') },
      ...['keyword', 'string', 'number', 'name', 'comment'].map((token) => ({
        token,
        foreground: colour(`code-${token}`),
      })),
    ],
    colors: {
      'editor.background': colour('mantine-color-body'),
      'editor.foreground': colour('mantine-color-text'),
      'editor.placeholder.foreground': colour('code-comment'),
      'editorLineNumber.foreground': colour('code-comment'),
      'editorLineNumber.activeForeground': colour('mantine-color-text'),
      'editorWidget.background': colour('panel'),
      'editorWidget.border': colour('border'),
      'editorSuggestWidget.selectedBackground': colour('selected'),
      'editorSuggestWidget.selectedForeground': colour('mantine-color-text'),
      'editorSuggestWidget.selectedIconForeground': colour('accent'),
      'editorSuggestWidget.highlightForeground': colour('accent'),
      'editorSuggestWidget.focusHighlightForeground': colour('accent'),
    },
  });
  editor.setTheme('page');
}

followPageTheme();
new MutationObserver(followPageTheme).observe(document.documentElement, {
  attributeFilter: ['data-mantine-color-scheme'],
});
// Characters measured in the fallback font would put the cursor in the wrong place.
void document.fonts.load("13px 'JetBrains Mono Variable'").then(() => editor.remeasureFonts());
