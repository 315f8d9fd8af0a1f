import type { OrderKey } from '../plan/order';
import type { SearchSchema, Value } from '../schema';
import { compareCodePoints, fold, trim } from '../text';
import { toNumber, toYesNo } from '../values';

/** All numbers or all strings, one for each row. */
export type SortColumn = (number | string)[];

export function sortValue(schema: SearchSchema, key: OrderKey, value: Value): number | string {
  switch (key.as) {
    case 'raw':
      return value ?? '';
    case 'text':
      return fold(value ?? '');
    case 'flag':
      return toYesNo(value) ? 1 : 0;
    case 'number': {
      const number = toNumber(value, schema.slots[key.slot]?.type);
      return Number.isNaN(number) ? Number.NEGATIVE_INFINITY : number;
    }
    case 'custom': {
      const place = key.list?.indexOf(trim(fold(value ?? ''))) ?? -1;
      if (place >= 0) return place;
      return key.descending ? -1 : Number.POSITIVE_INFINITY;
    }
  }
}

/** The row numbers in the order of the keys. */
export function sortRows(keys: OrderKey[], columns: SortColumn[]): Uint32Array {
  const signs = keys.map(({ descending }) => (descending ? -1 : 1));
  // Rows mostly arrive oldest first and are wanted newest first, and a plain array's sort makes use of such runs.
  const rows = Array.from(columns[0] ?? [], (_, row) => row);
  rows.sort((a, b) => {
    for (let key = 0; key < columns.length; key++) {
      const column = columns[key] as SortColumn;
      const left = column[a] as number | string;
      const right = column[b] as number | string;
      if (left === right) continue;
      const sign = signs[key] as number;
      if (typeof left === 'string') return compareCodePoints(left, right as string) * sign;
      return left < (right as number) ? -sign : sign;
    }
    return 0;
  });
  return Uint32Array.from(rows);
}
