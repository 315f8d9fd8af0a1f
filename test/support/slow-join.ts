const DIGITS = `(${Array.from({ length: 10 }, (_, n) => `SELECT ${n} AS n`).join(' UNION ALL ')})`;
const NUMBERS = `(SELECT a.n + 10 * b.n + 100 * c.n + 1000 * d.n + 1 AS n FROM ${DIGITS} a, ${DIGITS} b, ${DIGITS} c, ${DIGITS} d) numbers`;

/** 1,500 customers with four orders each, far apart, and no index on `orders.customer_id`. */
export const SHOP = `
  CREATE TABLE customer (id INT PRIMARY KEY, email VARCHAR(60) NOT NULL UNIQUE, city VARCHAR(40) NOT NULL);
  CREATE TABLE orders (id INT PRIMARY KEY AUTO_INCREMENT, customer_id INT NOT NULL, total DECIMAL(8,2) NOT NULL, placed DATE NOT NULL, note TEXT);
  INSERT INTO customer SELECT n, CONCAT('c', n, '@example.com'), CONCAT('City ', n % 300) FROM ${NUMBERS} WHERE n <= 1500;
  INSERT INTO orders SELECT n, n * 7 % 1500 + 1, n % 97, '2024-01-01' + INTERVAL n % 700 DAY, 'it''s 😀' FROM ${NUMBERS} WHERE n <= 6000;
  ANALYZE TABLE customer, orders`;

export const SLOW_JOIN =
  "SELECT c.email, o.total FROM customer c JOIN orders o ON o.customer_id = c.id WHERE c.email = 'c1234@example.com'";
