const GENERATES_KEYS =
  'This server has sql_generate_invisible_primary_key on, so every InnoDB table needs a primary key, and it cannot generate one here. Give the table a primary key of its own in the same change, or ask an administrator to turn the setting off.';
const GENERATED_KEY =
  'my_row_id is the primary key that MySQL generated for this table, and it cannot be changed. To replace it, drop the column and add a primary key of your own in one change.';

/** By the error's name, because the vendors use the higher numbers for different errors. */
const RULES: Record<string, string> = {
  ER_TABLE_WITHOUT_PK:
    'This server has sql_require_primary_key on, as many hosted ones do, so a table without a primary key can be neither created nor altered. Give the table a primary key in the same change, or ask an administrator to turn the setting off.',
  ER_BINLOG_UNSAFE_SYSTEM_FUNCTION:
    'With the binary log on, MySQL does not add a column in a statement that has a default such as UUID() or RAND(), because a replica would fill the rows with other values. Add the column without that default, fill it with an UPDATE, and set the default in a change of its own.',
  ER_GIPK_COLUMN_EXISTS: GENERATES_KEYS,
  ER_GIPK_FAILED_AUTOINC_COLUMN_EXISTS: GENERATES_KEYS,
  ER_GIPK_COLUMN_ALTER_NOT_ALLOWED: GENERATED_KEY,
  ER_DROP_PK_COLUMN_TO_DROP_GIPK: GENERATED_KEY,
};

/** Why a sound statement was refused, and what to do, where the cause is a setting of the server. */
export function explainServerRule(errorName: string, message: string): string | undefined {
  if (errorName !== 'ER_NOT_SUPPORTED_YET') return RULES[errorName];
  if (message.includes('with generated invisible primary key')) return GENERATED_KEY;
  return /existing primary key drop|generating invisible primary key/.test(message) ? GENERATES_KEYS : undefined;
}
