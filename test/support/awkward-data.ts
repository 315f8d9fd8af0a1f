import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { ScratchDatabase } from './mariadb';

export const AWKWARD = 'odd `table\' "x"; --';
export const awkwardTable = `\`${AWKWARD.replaceAll('`', '``')}\``;

/** A table with every column type, and rows of the values that tools get wrong. */
export async function createAwkwardTable(db: ScratchDatabase) {
  const mariaDb = /MariaDB/.test(await db.value('SELECT VERSION()'));
  const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)).toString('hex');
  await db.run(String.raw`
    SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO', time_zone = '+05:30';
    CREATE TABLE ${awkwardTable} (
      id INT AUTO_INCREMENT PRIMARY KEY, ti TINYINT, si SMALLINT UNSIGNED, mi MEDIUMINT, zf INT(6) ZEROFILL,
      bi BIGINT, bu BIGINT UNSIGNED, de DECIMAL(30,12), fl FLOAT, do DOUBLE, b1 BIT(1), b10 BIT(10), b64 BIT(64),
      da DATE, dt DATETIME(6), ts TIMESTAMP(3) NULL, tm TIME(2), yr YEAR,
      ch CHAR(5), vc VARCHAR(60), l1 VARCHAR(9) CHARSET latin1, cy VARCHAR(9) CHARSET cp1251, u16 VARCHAR(9) CHARSET utf16,
      tt TINYTEXT, tx TEXT, mt MEDIUMTEXT, lt LONGTEXT, bn BINARY(4), vb VARBINARY(300),
      tb TINYBLOB, bl BLOB, mb MEDIUMBLOB, lb LONGBLOB, en ENUM('2','1','it''s','a,b'), st SET('x','y z'), js JSON,
      ge GEOMETRY, pt POINT, pg POLYGON, hid INT INVISIBLE, twice BIGINT AS (ti * 2) VIRTUAL, kept INT AS (si + 1) STORED
      ${mariaDb ? ', uu UUID, ip INET6' : ''}
    );
    INSERT INTO ${awkwardTable} (id) VALUES (0);
    INSERT INTO ${awkwardTable} SET id = 1, ti = -128, si = 65535, mi = -8388608, zf = 42, bi = 9007199254740993,
      bu = 18446744073709551615, de = 123456789012345678.000000000010, fl = 1.2345678, do = 0.1e0 + 0.2e0, b1 = 1,
      b10 = b'1000000001', b64 = 0xFFFFFFFFFFFFFFFF, da = '2024-02-29', dt = '2024-03-10 02:30:00.000123',
      ts = '2024-11-03 01:30:00.500', tm = '-838:59:58.25', yr = 2155, ch = 'NULL', vc = 'o''neil \\ "q" 😀\r\n\t\0\Z;',
      l1 = 'é€', cy = 'Жук', u16 = '😀', tt = ' padded ', tx = '=1+1', mt = '\\N', lt = '*/ -- <b>?> $x {$y} _x0041_',
      bn = 0xFF00, vb = 0x${everyByte}, tb = 0x27, bl = 0x5C, mb = 0x00, lb = 0x0D0A, en = '1', st = 'x,y z',
      js = '{"n": 9007199254740993, "p": 1.0}', ge = ST_GeomFromText('LINESTRING(0 0, 0.1 1e-300)'),
      pt = ST_GeomFromText('POINT(12 34)', 4326), pg = ST_GeomFromText('POLYGON((0 0, 1 0, 1 1, 0 0))'), hid = 7
      ${mariaDb ? ", uu = '123e4567-e89b-12d3-a456-426655440000', ip = '2001:db8::1'" : ''};
    INSERT INTO ${awkwardTable} SET id = 2, bi = -9223372036854775808, de = -0.000000000001, fl = 3.4028234e38,
      do = 4.9406564584124654e-324, b1 = 0, b10 = 0, da = '0000-00-00', dt = '2024-00-15 00:00:00', tm = '00:00:00', yr = 0,
      ch = '', vc = '', tt = '''=quoted', tx = '-5', mt = '1,234', lt = '00123', bn = '', vb = '', bl = '0xAB',
      en = 'it''s', st = '', js = 'null';
    INSERT INTO ${awkwardTable} SET id = 3, fl = 1.17549435e-38, do = -1.7976931348623157e308, da = '1000-01-01',
      dt = '9999-12-31 23:59:59.999999', js = '"text"', en = 'a,b', vc = '@SUM(A1)';
    SET sql_mode = DEFAULT, time_zone = DEFAULT`);
}

/** The server's checksum, and every value as hex, which also says where a difference lies. */
export async function fingerprint(db: ScratchDatabase, table = awkwardTable) {
  const columns = await db.rows(`SHOW COLUMNS FROM ${table}`);
  const values = columns.map(
    ([name, type]) => `CONCAT('${name}=', HEX(CONCAT(\`${name}\`${type === 'float' ? ' * 1e0' : ''})))`,
  );
  const [[, checksum]] = (await db.rows(`CHECKSUM TABLE ${table}`)) as [[string, string]];
  return { rows: await db.rows(`SELECT ${values.join(', ')} FROM ${table} ORDER BY 1`), checksum };
}

/** Runs `mariadb` or `mariadb-dump` on the database. */
export async function runClient(
  program: string,
  db: ScratchDatabase,
  args: string[] = [],
  input: string | Buffer = '',
) {
  const running = promisify(execFile)(program, [...db.client.args, ...args, db.name], {
    env: db.client.env,
    encoding: 'buffer',
    maxBuffer: 2 ** 28,
  });
  running.child.stdin!.on('error', () => undefined).end(input);
  return (await running).stdout;
}

/** A table `numbers (id, label)` of 2^power rows, made without any vendor's own tricks. */
export async function createNumbers(db: ScratchDatabase, power: number) {
  await db.run("CREATE TABLE numbers (id INT PRIMARY KEY, label VARCHAR(80)); INSERT INTO numbers VALUES (1, 'one')");
  for (let step = 0; step < power; step++) {
    await db.run(`INSERT INTO numbers SELECT id + ${2 ** step}, SHA2(id + ${2 ** step}, 256) FROM numbers`);
  }
}
