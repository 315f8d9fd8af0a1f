/** A small latin1 shop with rows, whose views and programs lean on its names. */
export const SHOP_SQL = `
ALTER DATABASE CHARACTER SET latin1 COLLATE latin1_swedish_ci;
CREATE TABLE client (
  id SMALLINT UNSIGNED AUTO_INCREMENT PRIMARY KEY, name VARCHAR(20) NOT NULL, city VARCHAR(20), bio TEXT,
  token CHAR(4) COLLATE latin1_bin, UNIQUE (name), FULLTEXT (name, bio));
CREATE TABLE card (client_id SMALLINT UNSIGNED PRIMARY KEY, CONSTRAINT card_client FOREIGN KEY (client_id) REFERENCES client (id));
CREATE TABLE sale (
  id INT PRIMARY KEY, card_id SMALLINT UNSIGNED, total INT NOT NULL, note VARCHAR(900), KEY (note),
  state ENUM('new','paid','lost') DEFAULT 'paid', tags SET('gift','rush','bulk') NOT NULL DEFAULT 'gift,bulk',
  seen TIMESTAMP NULL ON UPDATE CURRENT_TIMESTAMP, CONSTRAINT sale_card FOREIGN KEY (card_id) REFERENCES card (client_id));
CREATE TABLE log (what VARCHAR(20));
INSERT INTO client VALUES (1, 'JosÃ©', 'KÃ¶ln', 'naïve', 'aB'), (2, 'Ann', 'Zürich', NULL, NULL);
INSERT INTO card VALUES (1), (2);
INSERT INTO sale VALUES (1, 1, 10, NULL, 'paid', 'gift,rush', '2020-01-01'), (2, 2, 20, 'x', 'lost', 'rush', NULL), (3, 1, 5, NULL, 'new', '', NULL);
CREATE VIEW paid AS SELECT sale.id, total, client.id AS buyer FROM sale JOIN client ON client.id = card_id WHERE state = 'paid';
CREATE VIEW takings AS SELECT buyer, SUM(total) AS total FROM paid GROUP BY buyer;
CREATE FUNCTION spent(amount INT, who VARCHAR(20)) RETURNS INT READS SQL DATA
  RETURN (SELECT SUM(total) FROM sale s JOIN client ON client.id = s.card_id WHERE total >= amount AND name = who);
CREATE PROCEDURE report() BEGIN SET @q = 'SELECT total FROM sale'; SELECT id, total FROM sale ORDER BY total; END;
CREATE TRIGGER noted AFTER UPDATE ON sale FOR EACH ROW INSERT INTO log (what) VALUES (NEW.total - OLD.total);
CREATE EVENT sweep ON SCHEDULE EVERY 1 DAY STARTS '2037-01-01 00:00:00' DISABLE DO DELETE FROM sale WHERE total < 0`;
