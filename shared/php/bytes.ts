// PHP strings are bytes. The evaluator keeps one byte in each character of a JavaScript string, so lengths,
// serialised data and BLOBs come out as they do in PHP. These functions cross between that form and text.

const NOT_ASCII = /[\u0080-\uffff]/;
const CHUNK = 8192;

export function fromBytes(bytes: Uint8Array): string {
  let result = '';
  for (let start = 0; start < bytes.length; start += CHUNK) {
    result += String.fromCharCode(...bytes.subarray(start, start + CHUNK));
  }
  return result;
}

export function toBytes(string: string): Uint8Array {
  const bytes = new Uint8Array(string.length);
  for (let index = 0; index < string.length; index++) bytes[index] = string.charCodeAt(index);
  return bytes;
}

export function fromText(text: string): string {
  return NOT_ASCII.test(text) ? fromBytes(new TextEncoder().encode(text)) : text;
}

export function toText(string: string): string {
  return NOT_ASCII.test(string) ? new TextDecoder('utf-8', { ignoreBOM: true }).decode(toBytes(string)) : string;
}

/** PHP changes the case of ASCII letters only. */
export function lowerCase(string: string): string {
  return string.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

export function upperCase(string: string): string {
  return string.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}
