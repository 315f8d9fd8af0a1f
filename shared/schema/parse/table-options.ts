import type { TableOptions } from '../model';
import type { Cursor } from './cursor';
import type { Mutable } from './draft';

/** These may be written without `=`. Any other name is taken for an engine's own option only when it has one. */
const STANDARD_OPTIONS = new Set(
  `MIN_ROWS MAX_ROWS AVG_ROW_LENGTH PACK_KEYS STATS_PERSISTENT STATS_AUTO_RECALC STATS_SAMPLE_PAGES CHECKSUM
  PAGE_CHECKSUM DELAY_KEY_WRITE TRANSACTIONAL KEY_BLOCK_SIZE COMPRESSION ENCRYPTION CONNECTION INSERT_METHOD UNION
  TABLESPACE STORAGE AUTOEXTEND_SIZE ENGINE_ATTRIBUTE SECONDARY_ENGINE SECONDARY_ENGINE_ATTRIBUTE`.split(/\s+/),
);

function readOtherOption(cursor: Cursor, options: Mutable<TableOptions>): boolean {
  let name = cursor.acceptOne(['DATA DIRECTORY', 'INDEX DIRECTORY']) as string | undefined;
  if (name === undefined) {
    if (!STANDARD_OPTIONS.has(cursor.next) && cursor.peek(1)?.text !== '=') return false;
    name = cursor.take('an option').upper;
  }
  cursor.accept('=');
  const from = cursor.at;
  cursor.skip();
  options.other = [
    ...(options.other ?? []).filter((option) => option.name !== name),
    { name, value: cursor.text(from) },
  ];
  return true;
}

/** Reads one table option, if one comes next. */
export function readTableOption(cursor: Cursor, options: Mutable<TableOptions>): boolean {
  const accept = (...phrases: string[]): boolean => {
    if (!cursor.acceptOne(phrases)) return false;
    cursor.accept('=');
    return true;
  };
  if (accept('ENGINE', 'TYPE')) options.engine = cursor.setting('an engine');
  else if (accept('DEFAULT CHARSET', 'DEFAULT CHARACTER SET', 'CHARSET', 'CHARACTER SET')) {
    options.charset = cursor.setting('a character set').toLowerCase();
    if (!options.collation?.startsWith(options.charset)) delete options.collation;
  } else if (accept('COLLATE', 'DEFAULT COLLATE')) {
    options.collation = cursor.setting('a collation').toLowerCase();
    if (options.charset?.slice(0, 4) !== options.collation.slice(0, 4)) delete options.charset;
  } else if (accept('AUTO_INCREMENT')) {
    if (!/^\d+$/.test(cursor.next)) cursor.expected('a number');
    options.autoIncrement = cursor.take('a number').text;
  } else if (accept('ROW_FORMAT')) options.rowFormat = cursor.name('a row format').toUpperCase();
  else if (accept('COMMENT')) options.comment = cursor.string('a comment');
  else if (cursor.accept('WITH', 'SYSTEM', 'VERSIONING')) options.systemVersioned = true;
  else return readOtherOption(cursor, options);
  return true;
}
