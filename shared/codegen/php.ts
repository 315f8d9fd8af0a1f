/** PHP source that goes into a file as it is. */
export class PhpCode {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

/** An array whose order matters and whose entries may lack a key. An object would sort keys that look like numbers. */
export class PhpEntries {
  readonly entries: readonly PhpEntry[];

  constructor(entries: readonly PhpEntry[]) {
    this.entries = entries;
  }
}

export type PhpEntry = readonly [key: string | undefined, value: PhpValue];

export type PhpValue =
  | string
  | number
  | boolean
  | null
  | PhpCode
  | PhpEntries
  | readonly PhpValue[]
  | { readonly [key: string]: PhpValue | undefined };

export interface PhpStyle {
  readonly indent: string;
  /** `[]` rather than `array()`. */
  readonly shortArrays: boolean;
  /** `TRUE` rather than `true`. */
  readonly capitalConstants: boolean;
  /** Line up the `=>` of an array's entries. */
  readonly alignArrows: boolean;
}

export const CI3_STYLE: PhpStyle = { indent: '\t', shortArrays: false, capitalConstants: true, alignArrows: false };
export const PSR_STYLE: PhpStyle = { indent: '    ', shortArrays: true, capitalConstants: false, alignArrows: true };

const LINE_WIDTH = 120;
const CONTROL = /\p{Cc}/u;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

function escapeCharacter(character: string): string {
  if (!CONTROL.test(character)) return `\\${character}`;
  const bytes = [...new TextEncoder().encode(character)];
  return ESCAPES[character] ?? bytes.map((byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join('');
}

/** Text for the inside of double quotes. */
export function escapeDoubleQuoted(text: string): string {
  return text.replace(/[\\$"\p{Cc}]/gu, escapeCharacter);
}

/** Text for one line of a heredoc, where a quote needs no backslash and would keep one. */
export function escapeHeredocLine(text: string): string {
  return text.replace(/[\\$]|(?!\t)\p{Cc}/gu, escapeCharacter);
}

/** A literal on one line, so that neither indentation nor a change of line ends can alter its value. */
export function phpString(text: string): string {
  const readsBetterDoubled = text.includes("'") && !/["$]/.test(text);
  if (readsBetterDoubled || CONTROL.test(text)) return `"${escapeDoubleQuoted(text)}"`;
  return `'${text.replace(/[\\']/g, '\\$&')}'`;
}

/** Text that cannot end the comment that holds it, nor leave PHP mode. */
export function phpCommentText(text: string): string {
  return text
    .replace(/\p{Cc}+/gu, ' ')
    .replaceAll('*/', '* /')
    .replaceAll('?>', '? >');
}

function entriesOf(value: PhpValue): readonly PhpEntry[] | undefined {
  if (typeof value !== 'object' || value === null || value instanceof PhpCode) return undefined;
  if (value instanceof PhpEntries) return value.entries;
  if (Array.isArray(value)) return value.map((item): PhpEntry => [undefined, item]);
  return Object.entries(value).filter((entry): entry is [string, PhpValue] => entry[1] !== undefined);
}

function brackets(style: PhpStyle): [open: string, close: string] {
  return style.shortArrays ? ['[', ']'] : ['array(', ')'];
}

export function inlinePhp(value: PhpValue, style: PhpStyle): string {
  const entries = entriesOf(value);
  if (entries) {
    const items = entries.map(
      ([key, item]) => (key === undefined ? '' : `${phpString(key)} => `) + inlinePhp(item, style),
    );
    return brackets(style).join(items.join(', '));
  }
  if (value instanceof PhpCode) return value.source;
  if (typeof value === 'string') return phpString(value);
  return typeof value !== 'number' && style.capitalConstants ? String(value).toUpperCase() : String(value);
}

/** An array with one entry on each line; an inner array is broken up only when it is too long. */
export function blockPhp(value: PhpValue, style: PhpStyle, depth: number): string {
  const entries = entriesOf(value);
  if (!entries?.length) return inlinePhp(value, style);
  const keys = entries.map(([key]) => (key === undefined ? '' : phpString(key)));
  const width = style.alignArrows ? keys.reduce((widest, key) => Math.max(widest, key.length), 0) : 0;
  const lines = entries.map(([, item], index) => {
    const key = keys[index] ? `${keys[index].padEnd(width)} => ` : '';
    return `${style.indent.repeat(depth + 1)}${key}${phpValue(item, style, depth + 1, key.length)},`;
  });
  const [open, close] = brackets(style);
  return [open, ...lines, style.indent.repeat(depth) + close].join('\n');
}

/** On one line if it fits there after `used` characters, at `depth` levels of indentation. */
export function phpValue(value: PhpValue, style: PhpStyle, depth = 0, used = 0): string {
  const inline = inlinePhp(value, style);
  return depth * 4 + used + inline.length < LINE_WIDTH ? inline : blockPhp(value, style, depth);
}

/** `Add café menu`, `addCafeMenu` and `add-cafe-menu` all give `add_cafe_menu`. Only ASCII survives. */
export function snakeName(text: string): string {
  const words = text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/([a-z\d])([A-Z])|([A-Z])(?=[A-Z][a-z])/g, '$1$3_$2')
    .match(/[A-Za-z\d]+/g);
  return (words ?? []).join('_').toLowerCase();
}

export function upperFirst(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function pascalName(text: string): string {
  return snakeName(text).split('_').map(upperFirst).join('');
}

const RESERVED = new Set(
  `abstract and array as bool break callable case catch class clone const continue declare default die do echo else
  elseif empty enddeclare endfor endforeach endif endswitch endwhile enum eval exit extends false final finally float
  fn for foreach function global goto if implements include instanceof insteadof int interface isset iterable list
  match mixed namespace never new null numeric object or parent print private protected public readonly require
  resource return self static string switch throw trait true try unset use var void while xor yield`.split(/\s+/),
);

export function isReservedClassName(name: string): boolean {
  return RESERVED.has(name.toLowerCase());
}
