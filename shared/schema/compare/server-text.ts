import { tokenize, tokenValue } from '../../sql/lexer';
import { parseSqlMode } from '../../sql/quote';
import { type ObjectKind, withoutDatabase } from '../model';

// A second opinion on sameness that owes nothing to the parser or the model: it works on SHOW CREATE's text alone.

export interface ServerText {
  readonly kind: ObjectKind;
  readonly text: string;
  readonly sqlMode?: string;
}

export interface TextSetting {
  readonly database: string;
  /** The server's default collation of each character set. */
  readonly collations: ReadonlyMap<string, string>;
  readonly ignoresCase: boolean;
}

const TEXT_COLUMN =
  /^( {2}`(?:[^`]|``)+` (?:\w*(?:char\(\d+\)|text)|(?:enum|set)\((?:'(?:[^']|'')*',?)+\))(?: \/\*\S+ COMPRESSED\*\/)?)(?: CHARACTER SET (\w+))?(?: COLLATE (\w+))?/gm;

/** What a table's text shows of its history, or of a choice between two spellings, and not of the table. */
const INCIDENTAL: readonly [RegExp, string][] = [
  [/ ON (DELETE|UPDATE) (RESTRICT|NO ACTION)/g, ''],
  [/\b_(utf8\w*|latin1|ascii)(?=')/g, ''],
  [/^( {2}UNIQUE KEY .*) USING HASH/gm, '$1'],
  [/ PAGE_CHECKSUM=1| \/\*!\d+ TABLESPACE `innodb_file_per_table` \*\/| ENCRYPTION='N'| COMPRESSION=''/gi, ''],
  // MySQL leaves this out after DROP DEFAULT.
  [/^( {2}`.*?) DEFAULT NULL\b/gm, '$1'],
  [/LESS THAN \(MAXVALUE\)/g, 'LESS THAN MAXVALUE'],
];

/** MySQL shows one collation in three ways, by how the column came to have it. */
function withCollationsInFull(text: string, { collations }: TextSetting): string {
  const [, charset = '', stated] = /^\) .*?CHARSET=(\w+)(?: COLLATE=(\w+))?/m.exec(text) ?? [];
  const inherited = stated ?? collations.get(charset);
  return text
    .replace(
      TEXT_COLUMN,
      (_, column: string, own?: string, collation?: string) =>
        `${column} COLLATE ${collation ?? (own ? collations.get(own) : inherited)}`,
    )
    .replace(/^(\) .*?CHARSET=\w+)(?: COLLATE=\w+)?/m, `$1 COLLATE=${inherited}`);
}

/** Keys and constraints may stand in any order; columns may not. */
function comparableTable(text: string, setting: TextSetting): string {
  const plain = INCIDENTAL.reduce(
    (rest, [pattern, kept]) => rest.replace(pattern, kept),
    withCollationsInFull(text, setting),
  );
  const lines = plain.split('\n').map((line) => line.replace(/,$/, '').trimEnd());
  const isKey = (line: string): boolean => /^ {2}[A-Z]/.test(line);
  const spelled = (line: string): string => wordsOf(line, '', (name) => name.toLowerCase());
  return [
    ...lines
      .filter((line) => !isKey(line))
      .map((line, at) => (at === 0 && !setting.ignoresCase ? line : exactName(line) + spelled(line))),
    ...lines.filter(isKey).map(spelled).sort(),
  ].join('\n');
}

/** A column's own name counts letter for letter, though the server finds it in any case. */
function exactName(line: string): string {
  return /^ {2}`(?:[^`]|``)+`/.exec(line)?.[0] ?? '';
}

/** The text apart from its spacing, comments and the case of its keywords. */
function wordsOf(text: string, sqlMode: string, spellName: (name: string) => string): string {
  return tokenize(text, { mode: parseSqlMode(sqlMode) })
    .map((token) => {
      if (token.kind === 'identifier') return spellName(tokenValue(token));
      return token.kind === 'word' ? token.text.toLowerCase() : token.text;
    })
    .join(' ');
}

const GENERATED_KEY = /^ {2}`my_row_id` bigint unsigned NOT NULL AUTO_INCREMENT \/\*!80023 INVISIBLE \*\/,\n/m;

/** A table's text as it would be had MySQL not given it a primary key of its own. */
export function withoutGeneratedKey(text: string): string {
  return GENERATED_KEY.test(text)
    ? text.replace(GENERATED_KEY, '').replace(/,\n {2}PRIMARY KEY \(`my_row_id`\)/, '')
    : text;
}

/** Equal for two definitions that differ only in what the moment, the place or the account gave them. */
export function comparableText({ kind, text, sqlMode = '' }: ServerText, setting: TextSetting): string {
  const local = withoutDatabase(text, setting.database, sqlMode, false);
  if (kind === 'table') return comparableTable(local, setting);
  const anonymous = local.replace(/ DEFINER=\S+/, '');
  if (kind === 'view') return wordsOf(anonymous, '', (name) => (setting.ignoresCase ? name.toLowerCase() : name));
  // The clock fills in a schedule, and a trigger may keep the clause that placed it.
  const timeless = anonymous
    .replace(/^(CREATE EVENT [\s\S]*? ON SCHEDULE (?:EVERY \S+ \w+|AT))[\s\S]*?(?= ON COMPLETION )/, '$1')
    .replace(/(FOR EACH ROW)\s+(FOLLOWS|PRECEDES)\s+(`(?:[^`]|``)+`|\S+)/i, '$1')
    .replace(/^CREATE OR REPLACE/, 'CREATE')
    // MySQL keeps the semicolon after an event that was sent amid other statements.
    .replace(/\s*;$/, '');
  return wordsOf(timeless, sqlMode, (name) => name.toLowerCase());
}
