/** Every case has a table of its own, called `@` here, which an earlier file made from this. */
export const TABLE = `(id INT NOT NULL AUTO_INCREMENT PRIMARY KEY, title VARCHAR(40) NOT NULL DEFAULT '', note VARCHAR(20) NULL,
  state ENUM('new','old') NOT NULL DEFAULT 'new', qty INT NOT NULL DEFAULT 0, price DECIMAL(8,2) NULL, KEY by_title (title, qty))`;

export interface LintCase {
  /** After `=>` stand the findings of that line. One that may depend on the server ends in `?`. */
  up: string[];
  down: string[];
  /** The level of the finding at the start of the down. */
  badDown?: 'error' | 'warning';
}

const alter = (up: string, down: string, badDown?: LintCase['badDown']): LintCase => ({
  up: [`ALTER TABLE @ ${up}`],
  down: down ? [`ALTER TABLE @ ${down}`] : [],
  badDown,
});
const CUT = '=> error values-cut, error blocks-writes';
const ADD_NOTE = 'ADD note VARCHAR(20) NULL AFTER title';

export const FAULTY: LintCase[] = [
  alter('DROP note => error data-loss, error breaks-code', ADD_NOTE),
  alter(`DROP note, ${ADD_NOTE} => error data-loss`, ''),
  { up: ['DROP TABLE @ => error data-loss, error breaks-code'], down: [`CREATE TABLE @ ${TABLE}`] },
  { up: ['DROP TABLE @ => error data-loss', `CREATE TABLE @ ${TABLE}`], down: [] },
  { up: ['CREATE TABLE @_x SELECT * FROM @', 'TRUNCATE @ => warning data-loss'], down: ['DROP TABLE @_x'] },
  { up: ['CREATE TABLE @_x SELECT title FROM @', 'TRUNCATE @ => error data-loss'], down: ['DROP TABLE @_x'] },
  { up: ['TRUNCATE @ => error data-loss'], down: [] },
  { up: ['DELETE FROM @ WHERE qty = 0 => error data-loss'], down: [] },
  { up: ['DELETE a FROM @ a JOIN @ b ON a.id = b.qty => error data-loss'], down: [] },
  { up: ['DELETE FROM a USING @ a JOIN @ b ON a.id = b.qty => error data-loss'], down: [] },
  { up: ['REPLACE INTO @ (id) VALUES (1) => warning data-loss'], down: ['DELETE FROM @ WHERE id = 1'] },
  { up: ['UPDATE @ SET note = NULL => error data-loss'], down: [] },
  alter(`MODIFY note VARCHAR(5) NULL ${CUT}`, 'MODIFY note VARCHAR(20) NULL'),
  alter(`MODIFY qty TINYINT NOT NULL DEFAULT 0 ${CUT}`, 'MODIFY qty INT NOT NULL DEFAULT 0'),
  alter(`MODIFY price DECIMAL(8,1) NULL ${CUT}`, 'MODIFY price DECIMAL(8,2) NULL'),
  alter(
    `MODIFY state ENUM('new') NOT NULL DEFAULT 'new' ${CUT}`,
    "MODIFY state ENUM('new','old') NOT NULL DEFAULT 'new'",
  ),
  alter(`MODIFY note VARCHAR(20) CHARACTER SET latin1 NULL ${CUT}`, 'MODIFY note VARCHAR(20) NULL'),
  alter(
    "MODIFY note VARCHAR(20) NOT NULL DEFAULT '' => error values-cut, error blocks-writes?",
    'MODIFY note VARCHAR(20) NULL',
  ),
  {
    up: ['CREATE TABLE @_x (a CHAR(2))', "INSERT IGNORE INTO @_x VALUES ('abc') => error values-cut"],
    down: ['DROP TABLE @_x'],
  },
  alter('MODIFY qty BIGINT NOT NULL DEFAULT 0 => error blocks-writes', 'MODIFY qty INT NOT NULL DEFAULT 0'),
  {
    up: [
      "UPDATE @ SET state = 'new' WHERE state = 'old'",
      "ALTER TABLE @ MODIFY state ENUM('new') NOT NULL DEFAULT 'new' => error blocks-writes",
    ],
    down: ["ALTER TABLE @ MODIFY state ENUM('new','old') NOT NULL DEFAULT 'new'"],
  },
  {
    up: [
      "UPDATE @ SET note = '' WHERE note IS NULL",
      "ALTER TABLE @ MODIFY note VARCHAR(20) NOT NULL DEFAULT '' => error blocks-writes?",
    ],
    down: ['ALTER TABLE @ MODIFY note VARCHAR(20) NULL'],
  },
  alter('ADD extra INT NULL, ALGORITHM=COPY => error blocks-writes', 'DROP extra'),
  alter('ENGINE=MyISAM => error blocks-writes', 'ENGINE=InnoDB'),
  { up: ['CREATE FULLTEXT INDEX words ON @ (note) => error blocks-writes'], down: ['DROP INDEX words ON @'] },
  alter(
    'ADD CONSTRAINT @_fk FOREIGN KEY (qty) REFERENCES @ (id) => error blocks-writes',
    'DROP FOREIGN KEY @_fk',
    'warning',
  ),
  alter('CHANGE note remark VARCHAR(20) NULL => error breaks-code', 'CHANGE remark note VARCHAR(20) NULL'),
  { up: ['RENAME TABLE @ TO @_x => error breaks-code'], down: ['RENAME TABLE @_x TO @'] },
  alter('RENAME TO @_x => error breaks-code', '', 'error'),
  alter('ADD owner INT NOT NULL => error breaks-code', 'DROP owner'),
  alter('ALTER qty DROP DEFAULT => error breaks-code', 'ALTER qty SET DEFAULT 0'),
  {
    up: [
      'ALTER TABLE @ ADD remark VARCHAR(20) NULL',
      'UPDATE @ SET remark = note',
      'ALTER TABLE @ DROP note => warning data-loss, error breaks-code',
    ],
    down: [`ALTER TABLE @ ${ADD_NOTE}`, 'ALTER TABLE @ DROP remark'],
  },
  {
    up: ['ALTER TABLE @ CHANGE note remark VARCHAR(20) NULL => error breaks-code'],
    down: ['ALTER TABLE @ DROP remark => error bad-down', `ALTER TABLE @ ${ADD_NOTE}`],
  },
  alter('ADD extra INT NULL', '', 'error'),
  alter('ADD extra INT NULL', 'DROP nothing_here => error bad-down'),
  alter('ALTER qty SET DEFAULT 1', 'ALTER qty SET DEFAULT 2', 'error'),
  { up: ["INSERT INTO @ (title) VALUES ('a')"], down: [], badDown: 'warning' },
  alter('ADD KEY again (title, qty) => warning duplicate-index', 'DROP KEY again'),
  alter('ADD KEY again (title) => warning duplicate-index', 'DROP KEY again'),
  { up: ['CREATE TABLE @_x (id INT PRIMARY KEY, KEY (id)) => warning duplicate-index'], down: ['DROP TABLE @_x'] },
];

export const HARMLESS: LintCase[] = [
  alter('ADD extra INT NULL', 'DROP extra'),
  alter('ADD extra INT NOT NULL DEFAULT 0 AFTER id', 'DROP extra'),
  alter('ADD KEY by_qty (qty)', 'DROP KEY by_qty'),
  alter('ADD KEY wider (title, qty, state)', 'DROP KEY wider'),
  alter('RENAME INDEX by_title TO titles', 'RENAME INDEX titles TO by_title'),
  alter('MODIFY note VARCHAR(30) NULL', 'MODIFY note VARCHAR(20) NULL'),
  alter(
    "MODIFY state ENUM('new','old','gone') NOT NULL DEFAULT 'new'",
    "MODIFY state ENUM('new','old') NOT NULL DEFAULT 'new'",
  ),
  alter("MODIFY price DECIMAL(8,2) NULL COMMENT 'DROP TABLE'", 'MODIFY price DECIMAL(8,2) NULL'),
  alter('ALTER qty SET DEFAULT 1', 'ALTER qty SET DEFAULT 0'),
  { up: ['CREATE UNIQUE INDEX one_note ON @ (note)'], down: ['DROP INDEX one_note ON @'] },
  { up: ['ALTER TABLE @ ADD extra INT NULL', 'UPDATE @ SET extra = 1'], down: ['ALTER TABLE @ DROP extra'] },
  {
    up: ['ALTER TABLE @ ADD extra INT NOT NULL', 'ALTER TABLE @ ALTER extra SET DEFAULT 0'],
    down: ['ALTER TABLE @ DROP extra'],
  },
  { up: ['UPDATE @ SET qty = qty + 1'], down: ['UPDATE @ SET qty = qty - 1'] },
  { up: ["INSERT INTO @ (title) VALUES ('a')"], down: ["DELETE FROM @ WHERE title = 'a'"] },
  {
    up: ['RENAME TABLE @ TO @_x', 'CREATE VIEW @ AS SELECT * FROM @_x'],
    down: ['DROP VIEW @', 'RENAME TABLE @_x TO @'],
  },
  {
    up: ['ALTER TABLE @ ADD KEY again (title, qty)', 'ALTER TABLE @ DROP KEY by_title'],
    down: ['ALTER TABLE @ RENAME INDEX again TO by_title'],
  },
  { up: ['CREATE TEMPORARY TABLE @_x SELECT * FROM @', 'DELETE FROM @_x', 'DROP TABLE @_x'], down: [] },
  {
    up: [
      'DROP TABLE IF EXISTS @_x',
      'CREATE TABLE @_x (id INT NOT NULL, a TEXT, b INT)',
      'ALTER TABLE @_x DROP b, MODIFY a CHAR(3) NOT NULL, ADD FOREIGN KEY (id) REFERENCES @ (id)',
      'TRUNCATE @_x',
    ],
    down: ['DROP TABLE @_x'],
  },
];
