/** Schemas that lean on every trap of the three Forges. `p` is a table prefix. */
export const awkwardBefore = (p = '') => `
  CREATE TABLE ${p}author (
    id INT UNSIGNED NOT NULL AUTO_INCREMENT PRIMARY KEY,
    name VARCHAR(40) NOT NULL DEFAULT 'it''s \\\\ "$x" {$y} ?>' COMMENT 'line\\nbreak */',
    code CHAR(3) CHARACTER SET latin1 COLLATE latin1_bin,
    mood ENUM('', '0', 'a,b', 'o''k') NOT NULL DEFAULT '0',
    seen TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3),
    obsolete TEXT,
    UNIQUE KEY name (name),
    KEY by_code (code, mood)
  ) COMMENT 'who''s who';
  CREATE TABLE ${p}post (
    id BIGINT NOT NULL AUTO_INCREMENT,
    author_id INT UNSIGNED,
    title VARCHAR(80) NOT NULL,
    body TEXT,
    price DECIMAL(10,2) NOT NULL DEFAULT 1.50,
    pin INT(4) ZEROFILL,
    flags BIT(3) DEFAULT b'101',
    born YEAR DEFAULT 0,
    \`a.b (c)\` INT, \`7\` INT, \`two words\` DATETIME DEFAULT CURRENT_TIMESTAMP, \`tick\`\`s\` INT,
    PRIMARY KEY (id),
    KEY head (title(10)), KEY tail (title(20), price), FULLTEXT KEY words (body),
    CONSTRAINT post_author FOREIGN KEY (author_id) REFERENCES ${p}author (id) ON DELETE SET NULL ON UPDATE CASCADE,
    CONSTRAINT cheap CHECK (price < 1000), CONSTRAINT paid CHECK (price >= 0)
  ) COLLATE utf8mb4_unicode_ci ROW_FORMAT=DYNAMIC;
  CREATE TABLE ${p}log (at DATE NOT NULL, note VARCHAR(9), KEY at (at)) DEFAULT CHARSET=latin1
    PARTITION BY RANGE (YEAR(at)) (PARTITION old VALUES LESS THAN (2020), PARTITION rest VALUES LESS THAN MAXVALUE);
  CREATE TABLE \`${p}odd.name\` (id INT PRIMARY KEY) ENGINE=MyISAM;
  CREATE VIEW ${p}titles AS SELECT title FROM ${p}post;
  CREATE TRIGGER tidy BEFORE INSERT ON ${p}post FOR EACH ROW SET NEW.title = TRIM(NEW.title);
  CREATE FUNCTION posts() RETURNS INT READS SQL DATA SQL SECURITY INVOKER BEGIN
\t-- "$quoted" \\ text

    RETURN (SELECT COUNT(*) FROM ${p}post);
  END;
  CREATE EVENT nightly ON SCHEDULE EVERY 1 DAY STARTS '2037-01-01 00:00:00' DISABLE DO DELETE FROM \`${p}log\`;`;

/** What turns `awkwardBefore` into the goal. */
export const awkwardChanges = (p = '') => `
  ALTER TABLE ${p}post DROP FOREIGN KEY post_author, DROP KEY tail, DROP CONSTRAINT cheap;
  ALTER TABLE ${p}author CHANGE name full_name VARCHAR(60) NOT NULL COMMENT 'é', DROP obsolete, DROP KEY by_code,
    CHANGE seen seen_at TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3),
    ADD \`rank\` TINYINT NOT NULL DEFAULT -1 FIRST, ADD nick VARCHAR(9) COLLATE utf8mb4_bin AFTER id, ADD UNIQUE KEY one_nick (nick),
    ADD best_id BIGINT, ADD CONSTRAINT author_best FOREIGN KEY (best_id) REFERENCES ${p}post (id);
  ALTER TABLE ${p}post MODIFY title VARCHAR(200) NOT NULL DEFAULT '', MODIFY pin INT(6) ZEROFILL AFTER id, DROP \`7\`,
    ADD twice DECIMAL(11,2) AS (price * 2) VIRTUAL, COMMENT 'posts',
    ADD CONSTRAINT post_writer FOREIGN KEY (author_id) REFERENCES ${p}author (id);
  RENAME TABLE \`${p}odd.name\` TO ${p}plain;
  DROP EVENT nightly; DROP TABLE ${p}log;
  CREATE TABLE ${p}tag (post_id BIGINT NOT NULL, label VARCHAR(20) NOT NULL, PRIMARY KEY (post_id, label),
    CONSTRAINT tag_post FOREIGN KEY (post_id) REFERENCES ${p}post (id) ON DELETE CASCADE);
  CREATE OR REPLACE VIEW ${p}titles AS SELECT id, title FROM ${p}post;`;

export const awkwardRenames = (p = '') =>
  [
    { kind: 'table', from: `${p}odd.name`, to: `${p}plain` },
    { kind: 'column', table: `${p}author`, from: 'name', to: 'full_name' },
    { kind: 'column', table: `${p}author`, from: 'seen', to: 'seen_at' },
  ] as const;
