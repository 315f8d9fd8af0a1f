const JSON_TOKEN = /"(?:[^"\\]+|\\.)*"|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s{}[\],:"]+/gs;
const MAX_INDENT = 40;

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Indents valid JSON without parsing its values, which would round large numbers and drop the zero of `1.0`. */
export function indentJson(json: string): string {
  let depth = 0;
  let text = '';
  const lineBreak = (): string => `\n${'  '.repeat(Math.min(depth, MAX_INDENT))}`;
  for (const [token] of json.matchAll(JSON_TOKEN)) {
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') {
      depth--;
      text += lineBreak();
    }
    text += token === ':' ? ': ' : token;
    if (token === '{' || token === '[' || token === ',') text += lineBreak();
  }
  return text;
}

/** Sixteen bytes to a line: the offset, the hex, and the characters that print. */
export function hexDump(bytes: Uint8Array): string {
  const lines: string[] = [];
  for (let at = 0; at < bytes.length; at += 16) {
    const line = [...bytes.subarray(at, at + 16)];
    const hex = line.map((byte) => byte.toString(16).toUpperCase().padStart(2, '0')).join(' ');
    const printed = line.map((byte) => (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : '·')).join('');
    lines.push(`${at.toString(16).padStart(8, '0')}  ${hex.padEnd(47)}  ${printed}`);
  }
  return lines.join('\n');
}

/** SVG is left out: it is a document, and is shown as text. */
const IMAGE_SIGNATURES: [RegExp, string][] = [
  [/^0x89504E47/i, 'image/png'],
  [/^0xFFD8FF/i, 'image/jpeg'],
  [/^0x47494638/i, 'image/gif'],
  [/^0x52494646.{8}57454250/i, 'image/webp'],
  [/^0x424D.{8}00000000/i, 'image/bmp'],
  [/^0x.{8}6674797061766966/i, 'image/avif'],
];

export function imageType(hex: string): string | undefined {
  return IMAGE_SIGNATURES.find(([signature]) => signature.test(hex))?.[1];
}

const LINE_END = /\r\n|[\r\n]/g;

/** What a text box makes of a text. */
export function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

/**
 * Applies one edit in a text box to the text behind it, whose line ends may be of any kind and mixed. Each keeps its
 * own, and a new one is like that of the line it splits. `caret` tells which of several empty lines was touched.
 */
export function withLineEndsOf(original: string, edited: string, caret = 0): string {
  if (!original.includes('\r')) return edited;
  const before = withPlainLineEnds(original);
  const shorter = Math.min(before.length, edited.length);
  let [head, tail] = [0, 0];
  while (tail < Math.min(shorter, edited.length - caret) && before.at(-1 - tail) === edited.at(-1 - tail)) tail++;
  while (head < shorter - tail && before[head] === edited[head]) head++;

  const breaksIn = (text: string): number => text.split('\n').length - 1;
  const ends = original.match(LINE_END) ?? [];
  const first = breaksIn(before.slice(0, head));
  const removed = breaksIn(before.slice(head, before.length - tail));
  const added = Array.from(
    { length: breaksIn(edited.slice(head, edited.length - tail)) },
    (_, index) => ends[first + Math.min(index, removed)] ?? ends.at(-1) ?? '\n',
  );
  const next = [...ends.slice(0, first), ...added, ...ends.slice(first + removed)].values();
  return edited.replaceAll('\n', () => next.next().value ?? '\n');
}
