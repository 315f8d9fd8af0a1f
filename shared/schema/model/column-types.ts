const FAMILIES = {
  integer: 'tinyint smallint mediumint int bigint',
  decimal: 'decimal',
  float: 'float double',
  bit: 'bit',
  char: 'char varchar',
  text: 'tinytext text mediumtext longtext',
  binary: 'binary varbinary',
  blob: 'tinyblob blob mediumblob longblob',
  enum: 'enum set',
  temporal: 'date time datetime timestamp year',
  json: 'json',
  spatial:
    'geometry point linestring polygon multipoint multilinestring multipolygon geometrycollection geomcollection',
  other: 'uuid inet4 inet6 vector xmltype',
};

export type TypeFamily = keyof typeof FAMILIES;

const FAMILY_OF = new Map(
  Object.entries(FAMILIES).flatMap(([family, names]) =>
    names.split(' ').map((name): [string, TypeFamily] => [name, family as TypeFamily]),
  ),
);

export function isKnownType(typeName: string): boolean {
  return FAMILY_OF.has(typeName);
}

export function familyOf(typeName: string): TypeFamily {
  return FAMILY_OF.get(typeName) ?? 'other';
}

export function isOfFamily(typeName: string, ...families: TypeFamily[]): boolean {
  return families.includes(familyOf(typeName));
}

export function hasCharset(typeName: string): boolean {
  return isOfFamily(typeName, 'char', 'text', 'enum');
}

/** The most bytes that each size of TEXT and BLOB holds, by the start of its name. */
export const LOB_SIZES: readonly (readonly [prefix: string, bytes: number])[] = [
  ['tiny', 255],
  ['', 65_535],
  ['medium', 16_777_215],
  ['long', 4_294_967_295],
];

export function lobBytes(typeName: string): number | undefined {
  return LOB_SIZES.find(([prefix]) => typeName === `${prefix}text` || typeName === `${prefix}blob`)?.[1];
}

const INTEGER_BITS: Record<string, bigint> = { tinyint: 8n, smallint: 16n, mediumint: 24n, int: 32n, bigint: 64n };

export function integerRange(typeName: string, unsigned: boolean): { min: bigint; max: bigint } {
  const bits = INTEGER_BITS[typeName] ?? 64n;
  return unsigned ? { min: 0n, max: 2n ** bits - 1n } : { min: -(2n ** (bits - 1n)), max: 2n ** (bits - 1n) - 1n };
}
