import type { PhpStyle, PhpValue } from '../../php';
import type { MigrationSettings } from '../settings';
import type { TableNames } from './table-names';

/** One PHP statement. Methods have CodeIgniter 4's names; the older Forges spell them in snake case. */
export type Step = Readonly<
  | { kind: 'call'; method: string; args: readonly PhpValue[] }
  /** `keepLayout` marks a stored body, whose white space the server keeps. */
  | { kind: 'sql'; sql: string; keepLayout?: boolean }
>;

/** How one framework's migrations reach the database, and how their source looks. */
export interface Dialect {
  readonly forge: 'ci3' | 'ci4' | 'ee';
  readonly style: PhpStyle;
  /** PHP expressions. */
  readonly forgeObject: string;
  readonly dbObject: string;
  readonly prefix: string;
  /** Indented heredocs need PHP 7.3, which CodeIgniter 3 does not ask for. */
  readonly heredoc: boolean;
}

export interface ForgeContext {
  readonly dialect: Dialect;
  readonly settings: MigrationSettings;
  readonly tables: TableNames;
}

export function call(method: string, ...args: PhpValue[]): Step {
  return { kind: 'call', method, args };
}

export function rawSteps(statements: readonly string[]): Step[] {
  return statements.map((sql) => ({ kind: 'sql', sql }));
}

/**
 * Whether Forge quotes this name properly. It leaves a name with a parenthesis or a leading quote bare, splits at
 * dots and commas, loses backticks, and reads a number as a position.
 */
export function isForgeName(name: string, dialect: Dialect): boolean {
  if (dialect.forge === 'ee' && name.includes(' ')) return false;
  return /^[^\p{Cc}`'"().,*]+$/u.test(name) && name.trim() === name && !/^[-+]?\d+(?:e[-+]?\d+)?$/i.test(name);
}

/** Forge takes one name, or a list of them. */
export function oneOrMany(names: readonly string[]): PhpValue {
  return names.length === 1 && names[0] !== undefined ? names[0] : names;
}
