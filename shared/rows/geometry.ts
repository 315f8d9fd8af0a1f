import { fromHex } from '../sql/quote';

const SHAPES = [
  'POINT',
  'LINESTRING',
  'POLYGON',
  'MULTIPOINT',
  'MULTILINESTRING',
  'MULTIPOLYGON',
  'GEOMETRYCOLLECTION',
];

/** The server's geometry bytes as well-known text, after `SRID=n;` unless that is 0. Undefined for other bytes. */
export function geometryText(hex: string): string | undefined {
  const view = new DataView(fromHex(hex.slice(2)).buffer);
  let at = 0;
  let littleEndian = true;
  const skip = (size: number): number => {
    at += size;
    return at - size;
  };
  const count = (): number => view.getUint32(skip(4), littleEndian);
  const point = (): string => `${view.getFloat64(skip(8), littleEndian)} ${view.getFloat64(skip(8), littleEndian)}`;
  const list = (item: () => string): string => {
    const items: string[] = [];
    for (let left = count(); left > 0; left--) items.push(item());
    return items.length > 0 ? `(${items.join(',')})` : ' EMPTY';
  };
  const shape = (named: boolean): string => {
    littleEndian = view.getUint8(skip(1)) === 1;
    const name = SHAPES[count() - 1];
    if (!name) throw new RangeError('Not a shape.');
    const prefix = named ? name : '';
    if (name === 'POINT') return `${prefix}(${point()})`;
    if (name === 'LINESTRING') return prefix + list(point);
    if (name === 'POLYGON') return prefix + list(() => list(point));
    return prefix + list(() => shape(name === 'GEOMETRYCOLLECTION'));
  };
  try {
    const srid = count();
    return (srid === 0 ? '' : `SRID=${srid};`) + shape(true);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
