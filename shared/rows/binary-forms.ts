import { fromHex, toHex } from '../sql/quote';

export const BINARY_FORMS = ['text', 'uuid', 'swapped-uuid', 'hex'] as const;
/** How a binary column is shown and typed. Its cells stay hex, so showing them cannot change a byte. */
export type BinaryForm = (typeof BINARY_FORMS)[number];

export interface BinaryLook {
  form?: BinaryForm;
  /** The length of a BINARY(n), which the server fills up with zero bytes. */
  paddedTo?: number;
}

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const UUID_HEX_LENGTH = 34;
const CONTROL = /[^\P{Cc}\t\n\r]/u;
/** Of a long value, this many hex digits tell what the column holds. */
const SAMPLED_DIGITS = 2048;
const MOSTLY = 0.7;

export function isHex(text: string): boolean {
  return /^0x[\da-f]*$/i.test(text) && text.length % 2 === 0;
}

export function hexOfText(text: string): string {
  return `0x${toHex(new TextEncoder().encode(text))}`;
}

/** With `cut`, the bytes may end inside a character. */
function textOf(digits: string, cut: boolean): string | undefined {
  try {
    const text = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(fromHex(digits), { stream: cut });
    return CONTROL.test(text) ? undefined : text;
  } catch {
    return undefined;
  }
}

function withoutPadding(hex: string): string {
  let end = hex.length;
  while (end > 2 && hex.startsWith('00', end - 2)) end -= 2;
  return hex.slice(0, end);
}

/** The value as text or a UUID; undefined when it is neither and must be shown as hex. `limit` counts hex digits. */
export function readBinary({ form, paddedTo }: BinaryLook, hex: string, limit = hex.length): string | undefined {
  if (!form || form === 'hex') return undefined;
  const start = hex.slice(0, limit + 2);
  if (!isHex(start)) return undefined;
  if (form === 'text') return textOf((paddedTo ? withoutPadding(start) : start).slice(2), start.length < hex.length);
  if (hex.length !== UUID_HEX_LENGTH) return undefined;
  const stored = hex.slice(2).toLowerCase();
  const digits = form === 'uuid' ? stored : stored.replace(/^(.{4})(.{4})(.{8})/, '$3$2$1');
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** The hex for what was typed in this form. What does not fit the form stays as it is, to be refused as bad hex. */
export function writeBinary({ form, paddedTo = 0 }: BinaryLook, typed: string): string {
  if (form === 'text') return hexOfText(typed).padEnd(2 + paddedTo * 2, '0');
  if (!form || form === 'hex' || !UUID.test(typed.trim())) return typed;
  const digits = typed.trim().replaceAll('-', '').toUpperCase();
  return `0x${form === 'uuid' ? digits : digits.replace(/^(.{8})(.{4})(.{4})/, '$3$2$1')}`;
}

/** What a filter's value may stand for in a binary column, the likeliest first. */
export function binaryReadings(typed: string, paddedTo?: number): string[] {
  if (isHex(typed)) return [typed];
  const forms: BinaryForm[] = UUID.test(typed.trim()) ? ['uuid', 'swapped-uuid', 'text'] : ['text'];
  return forms.map((form) => writeBinary({ form, paddedTo }, typed));
}

export function paddedLength(type: string | undefined): number | undefined {
  return Number(/^binary\((\d+)\)/.exec(type ?? '')?.[1]) || undefined;
}

export function guessBinaryForm(name: string, type: string | undefined, sample: readonly string[]): BinaryForm {
  const values = sample.filter((hex) => hex.length > 2);
  const named = /[ug]uid/i.test(name);
  if (values.length === 0) {
    if (named && type?.endsWith('binary(16)')) return 'uuid';
    return type?.startsWith('varbinary') ? 'text' : 'hex';
  }
  const mostly = (test: (hex: string) => unknown): boolean => values.filter(test).length >= values.length * MOSTLY;
  const look = { form: 'text', paddedTo: paddedLength(type) } as const;
  if (mostly((hex) => readBinary(look, hex, SAMPLED_DIGITS) !== undefined)) return 'text';
  if (values.some((hex) => hex.length !== UUID_HEX_LENGTH)) return 'hex';
  // UUID_TO_BIN(UUID(), 1) begins with the version and the year. A hash has no version or variant in its place.
  if (mostly((hex) => /^0x1(?:1[D-F]|2[0-3]).{13}[89AB]/i.test(hex))) return 'swapped-uuid';
  return named || mostly((hex) => /^0x.{12}[1-8].{3}[89AB]/i.test(hex)) ? 'uuid' : 'hex';
}
