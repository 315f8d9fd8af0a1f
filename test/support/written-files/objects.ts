import type { Hand } from './hand';
import { condition, numberExpression } from './tables';

export function view(hand: Hand, name: string, table: string, parent: string): string {
  const { pick, maybe, onMySql } = hand;
  const [t, p, limit] = [`{${table}}`, `{${parent}}`, '«2¦3»'];
  const select = pick<() => string>(
    () => `SELECT * FROM ${t} WHERE ${condition(hand, limit)}`,
    () =>
      `SELECT x.*, y.{label} FROM ${t} x ${pick('JOIN', 'INNER JOIN', 'LEFT OUTER JOIN', 'RIGHT JOIN')} ${p} AS y ON y.{id} = x.{n} + ${limit}`,
    () => `SELECT {id}, ${numberExpression(hand, limit)}${pick(' total', ' AS total', " AS 'the total'")} FROM ${t}`,
    () => `SELECT {n}+${limit}, 'text' FROM ${t}`,
    () =>
      `SELECT {n}, COUNT(*) many, GROUP_CONCAT(DISTINCT {s}) names FROM ${t} GROUP BY ${pick('{n}', '1')} HAVING many > ${limit} ORDER BY ${pick('many DESC', '2')}`,
    () =>
      `SELECT {id} FROM ${p} WHERE ${pick('{id} IN', '{id} NOT IN', 'NOT EXISTS', '{id} > ALL', '{id} = ANY')} (SELECT {n} FROM ${t} WHERE {n} > ${limit})`,
    () =>
      `SELECT {id} FROM ${t} WHERE {d} > ${pick(`NOW() - INTERVAL ${limit} DAY`, `DATE_SUB(CURDATE(), INTERVAL ${limit} WEEK)`, `DATE_ADD(CURRENT_DATE, INTERVAL -${limit} HOUR)`)}`,
    () => `SELECT {id} FROM ${t} ${pick('UNION', 'UNION ALL', 'UNION DISTINCT')} SELECT ${limit} FROM ${p}`,
    () => `WITH recent AS (SELECT {n} FROM ${t} LIMIT ${limit}) SELECT {n} FROM recent`,
    () => `SELECT {id}, ROW_NUMBER() OVER (PARTITION BY {n} ORDER BY {d}) + ${limit} place FROM ${t}`,
    () =>
      `SELECT {s}, {label} FROM ${t} ${pick(`JOIN ${p} USING ({id})`, `NATURAL JOIN ${p}`, `, ${p}`, `CROSS JOIN ${p}`)} LIMIT ${pick(limit, `1, ${limit}`, `${limit} OFFSET 1`)}`,
    () => `SELECT sub.many FROM (SELECT COUNT(1) + ${limit} many FROM ${t}) sub`,
    () => `SELECT CAST({n} + ${limit} AS CHAR) a, ${onMySql ? "{s}->>'$.a'" : "JSON_VALUE({s}, '$.a')"} b FROM ${t}`,
  )();
  const columns = select.startsWith('SELECT {id}, ') ? maybe('(one, two) ', 0.3) : '';
  return `CREATE ${maybe('OR REPLACE ')}${maybe(pick('ALGORITHM = MERGE ', 'ALGORITHM=TEMPTABLE '), 0.2)}${maybe('SQL SECURITY «INVOKER¦DEFINER» ', 0.2)}VIEW {${name}} ${columns}AS ${select}`;
}

/** A stored program, and the statements that go with it. */
export function program(hand: Hand, name: string, table: string): string[] {
  const { pick, maybe } = hand;
  const note = () => maybe(pick('-- why; and how\n', '/* why */ ', '# why\n'), 0.3);
  const block = (statement: string) =>
    pick(
      statement,
      `BEGIN\n  ${note()}${statement};\nEND`,
      `main: BEGIN IF @a IS NULL THEN ${statement}; END IF; END main`,
      `BEGIN /*!50003 SET @b = 1 */; ${statement}; END`,
    );
  const drop = (kind: string) => (hand.random() < 0.3 ? [`DROP ${kind} IF EXISTS {${name}}`] : []);
  return pick<() => string[]>(
    () => [
      ...drop('TRIGGER'),
      `CREATE TRIGGER {${name}} «BEFORE¦AFTER» ${pick('INSERT', 'UPDATE')} ON {${table}}\nFOR EACH ROW ${block('SET @a = NEW.{n} + «1¦2»')}`,
    ],
    () => [
      ...drop('PROCEDURE'),
      `CREATE ${maybe('DEFINER = CURRENT_USER ', 0.2)}PROCEDURE {${name}}(${pick('', `IN a INTEGER, ${note()}OUT b VARCHAR(«5¦6»)`, ' a DEC(5,2) ')}) ${maybe("COMMENT '«one¦two»' ")}${maybe('LANGUAGE SQL NOT DETERMINISTIC ', 0.2)}${block(`SELECT "«a¦b»;" FROM {${table}}`)}`,
      ...(hand.random() < 0.2 ? [`ALTER PROCEDURE {${name}} «READS¦MODIFIES» SQL DATA`] : []),
    ],
    () => [
      ...drop('FUNCTION'),
      `CREATE FUNCTION {${name}}(a INT) RETURNS «${pick('INTEGER', 'BOOL', 'NUMERIC', 'DEC(5)', 'REAL', 'CHAR', 'NVARCHAR(5)', 'VARCHAR(5) CHARSET latin1', 'TEXT(10)', 'INT UNSIGNED', 'JSON', 'BIT', 'YEAR', "ENUM('a', 'b')", !hand.onMySql && 'VARCHAR(5) BINARY')}¦DATE» DETERMINISTIC ${pick('RETURN «1¦2»', `BEGIN ${note()}RETURN a + «1¦2»; END`)}`,
    ],
    () => [
      `CREATE EVENT ${maybe('IF NOT EXISTS ')}{${name}} ON SCHEDULE ${pick('EVERY «1¦2» DAY', "EVERY '«1¦2»:30' HOUR_MINUTE", "EVERY «2¦3» * 2 HOUR STARTS '2037-1-1'", 'EVERY «1¦2» WEEK STARTS CURRENT_TIMESTAMP + INTERVAL 1 DAY', "AT '2037-01-0«1¦2» 10:00'", "EVERY 1 MONTH STARTS '2036-01-01' ENDS '2037-01-0«1¦2»'")} ${maybe('ON COMPLETION PRESERVE ')}DISABLE DO ${block('SET @a = «1¦2»')}`,
      ...(hand.random() < 0.2 ? [`ALTER EVENT {${name}} COMMENT '«one¦two»'`] : []),
    ],
  )();
}
