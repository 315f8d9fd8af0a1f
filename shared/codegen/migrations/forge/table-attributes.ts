import { effectiveEncoding, hasCharset, type Table } from '../../../schema/model';
import { printTableName, printTableOptions } from '../../../schema/print';
import { has } from '../../../sql/capabilities';
import { quoteString } from '../../../sql/quote';
import type { ForgeContext } from './dialect';

/** What a new installation of ExpressionEngine gives to every table. */
export const EE_COLLATION = 'utf8mb4_unicode_ci';

/** How a table's options are said: as the third argument of createTable(), or by statements after it. */
interface OptionsPlan {
  attributes?: Record<string, string | undefined>;
  afterwards: string[];
}

/** What a character set alone means to the server. Where that is not known, what it means in an older dump. */
function usualCollation(charset: string, { tables }: ForgeContext): string | undefined {
  if (charset === 'utf8mb4' && has(tables.sqlOptions.vendor, 'unicode9ByDefault')) return 'utf8mb4_0900_ai_ci';
  if (charset === 'latin1') return 'latin1_swedish_ci';
  return /^(utf8|utf8mb3|utf8mb4|ascii)$/i.test(charset) ? `${charset}_general_ci` : undefined;
}

function codeIgniterOptions({ options }: Table, context: ForgeContext): OptionsPlan | undefined {
  const { dialect } = context;
  // Forge appends the configured character set and collation, each unless it is given. So give both or neither.
  const charset = options.charset ?? options.collation?.split('_')[0];
  const collation = options.collation ?? (charset && usualCollation(charset, context));
  if (charset && !collation) return undefined;
  // It looks for those words in the whole text, comment included.
  if (!charset && /CHARSET|CHARACTER SET|COLLATE/.test(options.comment ?? '')) return undefined;
  const other = options.other ?? [];
  if (!other.every(({ name, value }) => /^[A-Z_]+$/.test(name) && name !== 'STORAGE' && /^\w+$/.test(value)))
    return undefined;

  const comment = options.comment || undefined;
  const attributes = {
    ENGINE: options.engine,
    AUTO_INCREMENT: options.autoIncrement,
    'DEFAULT CHARSET': charset,
    COLLATE: collation,
    ROW_FORMAT: options.rowFormat,
    ...Object.fromEntries(other.map(({ name, value }) => [name, value])),
    // CodeIgniter 3 pastes the value as it is.
    COMMENT: comment && dialect.forge === 'ci3' ? quoteString(comment) : comment,
  };
  return { attributes: Object.values(attributes).some(Boolean) ? attributes : undefined, afterwards: [] };
}

/** ExpressionEngine's Forge takes no options, and its driver rewrites every character set that a CREATE names. */
function expressionEngineOptions(table: Table, sql: string, context: ForgeContext): OptionsPlan | undefined {
  const { settings, tables } = context;
  const { engine, charset: _, collation: __, ...rest } = table.options;
  if ((engine && engine.toLowerCase() !== 'innodb') || /CHARACTER\s+SET\s|CHARSET\s*=|ENGINE\s*=/.test(sql))
    return undefined;
  const given = effectiveEncoding({ collation: settings.collation ?? EE_COLLATION });
  const wanted = effectiveEncoding(table.options, given);
  const collation = wanted.collation ?? usualCollation(wanted.charset ?? '', context);
  const converts = collation !== given.collation;
  const ownEncoding = table.columns.some(({ type, collation: own }) => own || type.name === 'json');
  // Converting would overwrite a column's own collation, and to another character set it would resize TEXT.
  if (converts && (wanted.charset !== given.charset || ownEncoding || !collation)) return undefined;
  const hasText = table.columns.some(({ type }) => hasCharset(type.name));
  const encoding = `${hasText ? 'CONVERT TO' : 'DEFAULT'} CHARACTER SET ${wanted.charset} COLLATE ${collation}`;
  const clauses = [converts && encoding, printTableOptions(rest, tables.sqlOptions)].filter(Boolean);
  const alter = `ALTER TABLE ${printTableName(table.name, tables.sqlOptions)} ${clauses.join(', ')}`;
  return { afterwards: clauses.length > 0 ? [alter] : [] };
}

/** Nothing when Forge cannot make this table. `bodySql` is the SQL of what stands between its parentheses. */
export function planOptions(table: Table, bodySql: () => string, context: ForgeContext): OptionsPlan | undefined {
  if (table.options.systemVersioned || table.periods?.length) return undefined;
  return context.dialect.forge === 'ee'
    ? expressionEngineOptions(table, bodySql(), context)
    : codeIgniterOptions(table, context);
}
