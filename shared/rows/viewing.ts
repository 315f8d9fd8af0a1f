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

/** A text box turns every line end into LF. This gives an edited text the line ends that the stored one had. */
export function withLineEndsOf(original: string, edited: string): string {
  if (edited === original.replace(/\r\n?/g, '\n')) return original;
  return original.includes('\r\n') ? edited.replace(/\r?\n/g, '\r\n') : edited;
}
