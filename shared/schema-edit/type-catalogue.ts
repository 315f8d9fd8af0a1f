import type { Capability } from '../sql/capabilities';

/** What goes in the parentheses after a type's name. */
interface TypeSize {
  readonly label: 'Length' | 'Display width' | 'Precision' | 'Fractional digits' | 'Bits' | 'Dimensions';
  readonly min: number;
  readonly max: number;
  /** What a column gets on taking this type. */
  readonly initial?: number;
  readonly required?: boolean;
  readonly maxScale?: number;
}

interface TypeSpec {
  readonly name: string;
  readonly group: string;
  readonly size?: TypeSize;
  readonly needs?: Capability;
}

function group(name: string, types: string, size?: TypeSize, needs?: Capability): TypeSpec[] {
  return types.split(' ').map((type) => ({ name: type, group: name, size, needs }));
}

const FIXED: TypeSize = { label: 'Length', min: 0, max: 255, initial: 16 };
const VARYING: TypeSize = { label: 'Length', min: 0, max: 65_535, initial: 255, required: true };

export const COLUMN_TYPES: readonly TypeSpec[] = [
  ...group('Numbers', 'int bigint mediumint smallint tinyint', { label: 'Display width', min: 1, max: 255 }),
  ...group('Numbers', 'decimal', { label: 'Precision', min: 1, max: 65, initial: 10, maxScale: 38 }),
  ...group('Numbers', 'double float', { label: 'Precision', min: 1, max: 255, maxScale: 30 }),
  ...group('Numbers', 'bit', { label: 'Bits', min: 1, max: 64, initial: 1 }),
  ...group('Text', 'varchar', VARYING),
  ...group('Text', 'char', FIXED),
  ...group('Text', 'text tinytext mediumtext longtext enum set json'),
  ...group('Date and time', 'date'),
  ...group('Date and time', 'datetime timestamp time', { label: 'Fractional digits', min: 0, max: 6 }),
  ...group('Date and time', 'year'),
  ...group('Binary', 'varbinary', VARYING),
  ...group('Binary', 'binary', FIXED),
  ...group('Binary', 'blob tinyblob mediumblob longblob'),
  ...group('Spatial', 'geometry point linestring polygon multipoint multilinestring multipolygon geometrycollection'),
  ...group('Other', 'uuid inet4 inet6', undefined, 'addressTypes'),
  ...group('Other', 'vector', { label: 'Dimensions', min: 1, max: 16_383, initial: 3, required: true }),
];

const BY_NAME = new Map(COLUMN_TYPES.map((spec) => [spec.name, spec]));

export function typeSpec(name: string): TypeSpec | undefined {
  return BY_NAME.get(name);
}

/** `tinyint(1)`, which is how the server spells BOOLEAN. */
export function isBooleanType(type: { name: string; length?: number }): boolean {
  return type.name === 'tinyint' && type.length === 1;
}

export function takesCurrentTimestamp(typeName: string): boolean {
  return typeName === 'timestamp' || typeName === 'datetime';
}
