import { readSetting } from '@renderer/workspace/settings';
import { complete, type Suggestion } from '@shared/completion/complete';
import { hover } from '@shared/completion/hover';
import { languages } from 'monaco-editor/editor';
import { LANGUAGES } from './monaco';
import { SqlDocument } from './sql-document';

const { CompletionItemKind: Kind } = languages;
const KINDS: Record<Suggestion['kind'], languages.CompletionItemKind> = {
  table: Kind.Struct,
  view: Kind.Interface,
  procedure: Kind.Method,
  function: Kind.Function,
  builtin: Kind.Function,
  column: Kind.Field,
  alias: Kind.Variable,
  database: Kind.Module,
  join: Kind.Reference,
  keyword: Kind.Keyword,
  snippet: Kind.Snippet,
};
/** A statement this long is data, and reading it on each keystroke would make typing lag. */
const MAX_STATEMENT_LENGTH = 100_000;

languages.registerCompletionItemProvider(LANGUAGES, {
  triggerCharacters: ['.', ' ', '`'],
  async provideCompletionItems(model, position, { triggerCharacter }) {
    const document = SqlDocument.of(model);
    if (!document) return undefined;
    const offset = model.getOffsetAt(position);
    const { sql, start } = document.surroundings(offset);
    const before = sql.slice(0, offset - start);
    if (sql.length > MAX_STATEMENT_LENGTH || (triggerCharacter === ' ' && !/\b(?:JOIN|ON) $/i.test(before.slice(-6))))
      return undefined;
    const found = await complete(sql, before.length, document.mode, document.catalog, readSetting('snippets'));
    if (model.isDisposed()) return undefined;
    const range = document.range(start + found.start, start + found.end);
    const suggestions = found.suggestions.map(({ label, kind, insert, detail }, index) => ({
      label: { label, description: detail },
      kind: KINDS[kind],
      insertText: insert,
      insertTextRules:
        kind === 'snippet' || kind === 'builtin' ? languages.CompletionItemInsertTextRule.InsertAsSnippet : undefined,
      filterText: sql.charAt(found.start) === '`' ? `\`${label}` : label,
      sortText: String(index).padStart(3, '0'),
      range,
    }));
    return { suggestions, incomplete: true };
  },
});

languages.registerHoverProvider(LANGUAGES, {
  async provideHover(model, position) {
    const document = SqlDocument.of(model);
    if (!document) return undefined;
    const offset = model.getOffsetAt(position);
    const { sql, start } = document.surroundings(offset);
    const found =
      sql.length > MAX_STATEMENT_LENGTH ? undefined : await hover(sql, offset - start, document.mode, document.catalog);
    if (!found || model.isDisposed()) return undefined;
    // A longer fence than any run of backticks inside keeps a column's comment from being read as Markdown.
    const fence = '`'.repeat(Math.max(2, ...(found.text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
    return {
      range: document.range(start + found.start, start + found.end),
      contents: [{ value: `${fence}${model.getLanguageId()}\n${found.text}\n${fence}` }],
    };
  },
});
