import { hand, withChoice } from './hand';
import { program, view } from './objects';
import { tableStatements } from './tables';

/** Every written file may refer to this table. */
export const PARENT = 'CREATE TABLE parent (id INT PRIMARY KEY, label VARCHAR(9));\n';

/**
 * SQL as a person writes it, for a table and what goes with it, all named after the seed. `twin` is the same but for
 * one thing that makes a real difference.
 */
export function writtenFile(seed: number, onMySql: boolean) {
  const writer = hand(seed, onMySql);
  const { random, pick, maybe, styled } = writer;
  const table = `t${seed}`;
  const { create, later } = tableStatements(writer, table, 'parent');
  const views = random() < 0.6 ? [view(writer, `v${seed}`, table, 'parent')] : [];
  const plain = [
    ...create,
    ...pick([...later, ...views], [...views, ...later.filter((sql) => !sql.includes('{gone}'))]),
  ];
  const programs = random() < 0.5 ? program(writer, `p${seed}`, table) : [];
  const delimiter = pick('//', '$$', ';;');
  const mode =
    programs.length > 0
      ? maybe(
          `SET sql_mode = '«${pick('TRADITIONAL', '', 'STRICT_ALL_TABLES,NO_ZERO_DATE')}¦ONLY_FULL_GROUP_BY»';\n`,
          0.3,
        )
      : '';
  const text = styled(
    [
      ...plain.map((sql) => `${maybe('-- Next; in order.\n', 0.1)}${sql};\n`),
      mode,
      programs.length > 0
        ? `DELIMITER ${delimiter}\n${programs.map((sql) => sql + (sql.startsWith('DROP') ? pick(';', delimiter) : ` ${delimiter}`)).join('\n')}\nDELIMITER ;\n`
        : '',
      mode && 'SET sql_mode = DEFAULT;\n',
    ].join(''),
  );
  const turned = Math.floor(random() * (text.split('«').length - 1));
  return { seed, text: withChoice(text), twin: withChoice(text, turned) };
}
