import { AppError } from '../base/error';
import { quoteId } from '../sql/quote';
import type { CellKind } from './cell';

export interface ColumnFacts {
  name: string;
  /** As the server spells it: `varchar(40)`. */
  type: string;
  /** `varchar`. */
  dataType: string;
  collation: string | null;
  /** The type and every attribute, for people to read. */
  definition: string;
  kind: CellKind;
  nullable: boolean;
  generated: boolean;
  autoIncrement: boolean;
  /** It has ON UPDATE CURRENT_TIMESTAMP. */
  selfUpdating: boolean;
  inPrimaryKey: boolean;
  /** The only reference system whose shapes the column takes. */
  srid?: number;
  /** The members of an ENUM or, with `multiple`, of a SET. */
  choices?: { values: string[]; multiple: boolean };
}

interface LinkEnd {
  database: string;
  table: string;
  columns: string[];
}

/** A foreign key. */
export interface ForeignLink {
  from: LinkEnd;
  to: LinkEnd;
}

/** What the grid and completion need to know about a table or a view. */
export interface TableFacts {
  database: string;
  name: string;
  isView: boolean;
  /** A view that the server can write through. */
  updatable?: boolean;
  transactional: boolean;
  estimatedRows: number | null;
  /** Invisible ones included. */
  columns: ColumnFacts[];
  /** The sets of columns that identify a row: the primary key, then each unique key without a nullable column. */
  keys: string[][];
  links: ForeignLink[];
  /** The account may be denied columns that are not listed. Only asked before a save that depends on it. */
  partlyHidden?: boolean;
  /** The columns that are unique by themselves. */
  uniqueColumns?: string[];
}

const KINDS: [RegExp, CellKind][] = [
  [/^(?:(?:tiny|small|medium|big)?int|year)\b/, 'integer'],
  [/^decimal/, 'decimal'],
  [/^float/, 'float'],
  [/^double/, 'double'],
  [/^(?:date|time)/, 'temporal'],
  [/^json/, 'json'],
  [/^bit\b/, 'bits'],
  [/^(?:(?:var)?binary|[a-z]*blob|vector)/, 'binary'],
  [/^(?:geom|(?:multi)?(?:point|linestring|polygon))/, 'geometry'],
];

export function kindOfType(type: string): CellKind {
  return KINDS.find(([pattern]) => pattern.test(type))?.[1] ?? 'text';
}

export function columnNamed(facts: TableFacts, name: string): ColumnFacts {
  const column = facts.columns.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
  if (column) return column;
  throw new AppError('unknown-column', `${facts.name} has no column named ${name}.`, {
    hint: 'The table may have changed. Remove what refers to the column, then refresh.',
  });
}

/** A FLOAT's own text has six digits, so it is read as a double. Adding zero would lose the sign of -0. */
export function exactValueSql({ name, kind }: ColumnFacts): string {
  return kind === 'float' ? `${quoteId(name)} * 1e0` : quoteId(name);
}
