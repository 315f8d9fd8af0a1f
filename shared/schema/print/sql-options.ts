import { quoteId, quoteString } from '../../sql/quote';
import type { Vendor } from '../model';

export interface SqlOptions {
  /** Print as this server does. Without it, the spelling is one that both accept. */
  readonly vendor?: Vendor;
  readonly noBackslashEscapes?: boolean;
  readonly keepDefiner?: boolean;
  /** The hook for a table prefix. It gets and gives unquoted names; in a body, a name that was bare stays bare. */
  readonly tableName?: (name: string) => string;
  /** The tables and views that also pass through the hook inside the body of a view, trigger, routine or event. */
  readonly knownTables?: ReadonlySet<string>;
}

export function printTableName(name: string, options: SqlOptions): string {
  return quoteId(options.tableName?.(name) ?? name);
}

export function printText(text: string, options: SqlOptions): string {
  return quoteString(text, { ansiQuotes: false, noBackslashEscapes: options.noBackslashEscapes ?? false });
}

/** Joins the parts of a clause, leaving out those that do not apply. */
export function words(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}
