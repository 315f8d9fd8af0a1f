/** An exact number: `units` divided by ten to the power of `scale`. */
export interface Decimal {
  units: bigint;
  scale: number;
}

const NUMBER = /^([-+]?)(\d*)\.?(\d*)(?:e([-+]?\d{1,3}))?$/i;
/** As the server's div_precision_increment does by default. */
const AVERAGE_DIGITS = 4;

export function parseDecimal(text: string): Decimal | undefined {
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = NUMBER.exec(text.trim()) ?? [];
  if (whole + fraction === '') return undefined;
  const decimal = { units: BigInt(sign + whole + fraction), scale: fraction.length - Number(exponent) };
  return decimal.scale < 0 ? { units: unitsAt(decimal, 0), scale: 0 } : decimal;
}

export function unitsAt({ units, scale }: Decimal, wanted: number): bigint {
  return wanted === scale ? units : units * 10n ** BigInt(wanted - scale);
}

export function addDecimals(a: Decimal, b: Decimal): Decimal {
  const scale = Math.max(a.scale, b.scale);
  return { units: unitsAt(a, scale) + unitsAt(b, scale), scale };
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  return Math.sign(Number(addDecimals(a, { ...b, units: -b.units }).units));
}

export function averageOf(sum: Decimal, count: bigint): Decimal {
  const scale = sum.scale + AVERAGE_DIGITS;
  const twice = unitsAt(sum, scale) * 2n;
  return { units: (twice + (twice < 0n ? -count : count)) / (count * 2n), scale };
}

export function formatDecimal({ units, scale }: Decimal): string {
  const digits = (units < 0n ? -units : units).toString().padStart(scale + 1, '0');
  const point = digits.length - scale;
  return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`;
}
