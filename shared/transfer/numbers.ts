export type DecimalMark = 'point' | 'comma';

/** As SQL spells it, with no exponent. */
export const PLAIN_NUMBER = /^-?\d+(?:\.\d+)?$/;

const MAX_LENGTH = 400;
const MAX_EXPANSION = 65;
const NUMBER_CHARACTERS = /^[-+−(\s]*[\d.,０-９][\d.,'’\seE+\-)０-９．，]*$/;

function spelling(mark: string, group: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?<group>[${group} '’])(?:\\d{2,3}\\k<group>)*\\d{3}`;
  return new RegExp(
    `^(?<sign>[-+]?)(?<whole>${grouped}|\\d*)(?:${mark}(?<fraction>\\d+))?(?:[eE](?<power>[-+]?\\d{1,3}))?$`,
  );
}

const SPELLINGS: Record<DecimalMark, RegExp> = { point: spelling('\\.', ','), comma: spelling(',', '.') };

/** Moves the point instead of multiplying, so that every digit is kept. */
function shifted(whole: string, fraction: string, power: number): string {
  const point = whole.length + power;
  const digits = (whole + fraction).padEnd(point, '0');
  if (point <= 0) return `0.${'0'.repeat(-point)}${digits}`;
  const before = digits.slice(0, point).replace(/^0+(?=\d)/, '');
  return point < digits.length ? `${before}.${digits.slice(point)}` : before;
}

/**
 * The number that `text` spells with this decimal mark, as SQL spells it. An exponent is kept only where no DECIMAL
 * could hold the digits.
 */
export function readNumber(text: string, mark: DecimalMark): string | undefined {
  if (text.length > MAX_LENGTH || !NUMBER_CHARACTERS.test(text)) return undefined;
  const tidy = text
    .normalize('NFKC')
    .trim()
    .replace('−', '-')
    .replace(/^\((.*)\)$|^(.*)-$/, '-$1$2');
  const parts = SPELLINGS[mark].exec(tidy)?.groups;
  if (!parts || !(parts.whole || parts.fraction)) return undefined;
  const { fraction = '', power, group, whole: written = '' } = parts;
  // Groups of two are Indian, and only commas part them: 12.34.567 is no number.
  if (group && group !== ',' && /\D\d\d\D/.test(written)) return undefined;
  const sign = parts.sign === '-' ? '-' : '';
  const whole = written.replace(/\D/g, '') || '0';
  const plain = fraction ? `${whole}.${fraction}` : whole;
  if (power === undefined) return sign + plain;
  return (
    sign + (Math.abs(Number(power)) > MAX_EXPANSION ? `${plain}e${power}` : shifted(whole, fraction, Number(power)))
  );
}

/** Excel saves a number of twelve digits or more as `1.23457E+15`, and the other digits are gone. */
export function looksRounded(text: string): boolean {
  const [, fraction = '', power] = /^-?\d(?:[.,](\d+))?E\+(\d\d)$/.exec(text) ?? [];
  return Number(power) >= 11 && Number(power) > fraction.length;
}

/** The shortest text that the server stores as the same FLOAT. `exact` is the value read as a double. */
export function shortestFloat(exact: string): string {
  const value = Number(exact);
  const largest = 3.4028234663852886e38;
  for (let digits = 1; digits <= 9 && value !== 0; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value && Math.abs(candidate) <= largest) return String(candidate);
  }
  return exact;
}
