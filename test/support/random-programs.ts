/** Tables, and what the random programs call. */
export const PROGRAM_TABLES = `
  CREATE TABLE item (id INT AUTO_INCREMENT PRIMARY KEY, v INT NOT NULL, u INT UNIQUE, s ENUM('a', 'b'));
  CREATE TABLE seen (id INT AUTO_INCREMENT PRIMARY KEY, what TEXT);
  INSERT INTO item (v, u) VALUES (1, 1), (2, 2), (3, NULL);`;

export const PROGRAM_NAMES = ['PROCEDURE top', 'PROCEDURE helper', 'FUNCTION fn', 'TRIGGER guard'];

interface Place {
  kind: 'top' | 'helper' | 'fn' | 'guard';
  depth: number;
  leaves: string[];
  iterates: string[];
  inHandler: boolean;
}

/** Programs that lean on all that a probe could disturb. Each loop ends, and what they observe goes into `@trail`. */
export function randomPrograms(seed: number, mariadb: boolean): string[] {
  let state = seed * 2654435761 + 1;
  let labels = 0;
  const random = (below: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
  const pick = <T>(items: T[]) => items[random(items.length)]!;
  const note = (what: string) => `SET @trail = CONCAT_WS('|', @trail, ${what})`;
  const condition = () => pick(['a < b', 'a % 2 = 0', 'ROW_COUNT() > 0', 'b IS NULL', 'TRUE', '@@warning_count > 0']);

  function simple({ kind, leaves, iterates, inHandler }: Place): string {
    const writes = [
      'UPDATE item SET v = v + 1 WHERE id <= 2',
      `INSERT INTO item (v, u) VALUES (IFNULL(a, 0) % 50, ${pick(['NULL', 'NULL', '1'])})`,
      'INSERT IGNORE INTO item (v, u) VALUES (5, 2)',
      "UPDATE item SET s = 'z' WHERE id = 1",
    ];
    return pick([
      'SET a = IFNULL(a, 0) % 90 + 1',
      'SET b = ROW_COUNT()',
      note('ROW_COUNT(), LAST_INSERT_ID(), a, b'),
      `SELECT SQL_CALC_FOUND_ROWS v INTO b FROM item ORDER BY id LIMIT 1; ${note('FOUND_ROWS()')}`,
      'SELECT v INTO a FROM item WHERE id = 99',
      `GET DIAGNOSTICS a = NUMBER, b = ROW_COUNT; ${note('a, b')}`,
      'INSERT INTO seen (what) VALUES (CONCAT_WS(",", a, b))',
      "SIGNAL SQLSTATE '01000' SET MESSAGE_TEXT = 'careful'",
      "IF a = 3 THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'three'; END IF",
      ...(kind === 'top' || kind === 'helper' ? [...writes, 'SET a = fn(a) + fn(1)', 'SELECT a, b'] : []),
      ...(kind === 'top' ? ['CALL helper(a, b)', 'CALL helper(b, a)'] : []),
      ...(kind === 'guard' ? ['SET NEW.v = NEW.v + 1'] : []),
      ...(inHandler ? [`GET DIAGNOSTICS CONDITION 1 b = MYSQL_ERRNO; ${note('b')}`, 'RESIGNAL'] : []),
      ...leaves.slice(-2).map((label) => `LEAVE ${label}`),
      ...iterates.slice(-1).map((label) => `ITERATE ${label}`),
    ]);
  }

  const list = (place: Place, most = 3) =>
    Array.from({ length: 1 + random(most) }, () => `${statement({ ...place, depth: place.depth + 1 })};\n`).join('');

  function handler(place: Place, conditions: string): string {
    const inside = { ...place, depth: place.depth + 1, leaves: [], iterates: [], inHandler: true };
    const first = pick(['', `GET DIAGNOSTICS CONDITION 1 b = MYSQL_ERRNO; ${note('b')};`]);
    return `DECLARE ${pick(['CONTINUE', 'CONTINUE', 'EXIT'])} HANDLER FOR ${conditions} BEGIN ${first} ${list(inside, 2)} END;\n`;
  }

  function block(place: Place, declarations = pick(['', '', 'DECLARE b INT DEFAULT a + 1;']), most = 3): string {
    const label = `l${labels++}`;
    const handlers = ['SQLEXCEPTION', 'NOT FOUND', "SQLWARNING, SQLSTATE VALUE '45000'"]
      .filter((_, at) => place.depth < 3 && random(at === 0 ? 2 : 4) === 0)
      .map((conditions) => handler(place, conditions));
    const body = list({ ...place, leaves: [...place.leaves, label] }, most);
    return `${label}: BEGIN ${declarations}\n${handlers.join('')}${body}END ${label}`;
  }

  function loop(place: Place): string {
    const [label, i] = [`l${labels}`, `i${labels++}`];
    const body = list({ ...place, leaves: [...place.leaves, label], iterates: [...place.iterates, label] });
    const count = `SET ${i} = ${i} + 1; IF ${i} > 3 THEN LEAVE ${label}; END IF;`;
    const cursor = `DECLARE c CURSOR FOR SELECT id FROM item WHERE id < 3 ORDER BY id;
      DECLARE CONTINUE HANDLER FOR NOT FOUND SET ${i} = 9; OPEN c;`;
    return `BEGIN DECLARE ${i} INT DEFAULT 0; ${pick([
      `${label}: WHILE ${i} < 2 DO SET ${i} = ${i} + 1; ${body} END WHILE`,
      `${label}: REPEAT ${count} ${body} UNTIL ${condition()} END REPEAT ${label}`,
      `${cursor} ${label}: LOOP FETCH c INTO b; ${count} ${body} END LOOP; CLOSE c`,
      mariadb ? `${label}: FOR k IN 1..2 DO ${body} END FOR` : `${label}: LOOP ${count} ${body} END LOOP`,
    ])}; END`;
  }

  function statement(place: Place): string {
    switch (place.depth > 2 ? 9 : random(10)) {
      case 0:
        return `IF ${condition()} THEN ${list(place)} ELSEIF ${condition()} THEN ${list(place)} END IF`;
      case 1:
        return `CASE a % 3 WHEN 0 THEN ${list(place)} WHEN 1 THEN ${list(place)} ${pick(['', `ELSE ${list(place)}`])} END CASE`;
      case 2:
        return block(place);
      case 3:
        return loop(place);
      default:
        return simple(place);
    }
  }

  const start = (kind: Place['kind'], depth: number) => ({ kind, depth, leaves: [], iterates: [], inHandler: false });
  return [
    `CREATE FUNCTION fn(a INT) RETURNS INT READS SQL DATA BEGIN DECLARE b INT; ${block(start('fn', 1))}; RETURN a % 7; END`,
    `CREATE TRIGGER guard BEFORE INSERT ON item FOR EACH ROW ${block(start('guard', 1), 'DECLARE a, b INT DEFAULT NEW.v;')}`,
    `CREATE PROCEDURE helper(IN a INT, INOUT b INT) ${block(start('helper', 1), '')}`,
    `CREATE PROCEDURE top(IN a INT, OUT b INT) ${block(start('top', 0), '', 9)}`,
  ];
}
