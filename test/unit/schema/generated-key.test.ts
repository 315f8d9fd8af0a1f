import { withoutGeneratedKey } from '@shared/schema/compare';
import { expect, test } from 'vitest';

// Recorded from MySQL 8.0.45, with and without sql_generate_invisible_primary_key.
const OPTIONS = 'ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci';
const KEYLESS = `CREATE TABLE \`keyless\` (\n  \`n\` int DEFAULT NULL\n) ${OPTIONS}`;
const KEYED = `CREATE TABLE \`keyless\` (
  \`my_row_id\` bigint unsigned NOT NULL AUTO_INCREMENT /*!80023 INVISIBLE */,
  \`n\` int DEFAULT NULL,
  PRIMARY KEY (\`my_row_id\`)
) ${OPTIONS}`;

test("a rehearsal sees past MySQL's generated key, but not past a visible column of that name", () => {
  expect(withoutGeneratedKey(KEYED)).toBe(KEYLESS);
  const own = KEYED.replace(' /*!80023 INVISIBLE */', '');
  expect(withoutGeneratedKey(own)).toBe(own);
});
