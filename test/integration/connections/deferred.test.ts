import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { failureOf } from '../../support/connections';
import { scratchDatabase } from '../../support/mariadb';

test.for(['', '?pipelining=off'])(
  'deferred statements come first, and hold back a write if they fail (%s)',
  async (options) => {
    await using db = await scratchDatabase();
    await using host = testApp();
    await db.run('CREATE TABLE t (word VARCHAR(20))');
    const link = await host.app.connections.link(host.connect(db.url + options));
    await link.withSession({ database: db.name }, async (session) => {
      for (const sqlMode of ['NO_BACKSLASH_ESCAPES', '']) {
        session.defer(`SET sql_mode = '${sqlMode}'`, { sqlMode });
        expect(await session.rows(`SELECT ${session.quote("C:\\o'neil")}`)).toEqual([["C:\\o'neil"]]);
      }

      session.defer('SET no_such_variable = 1');
      expect(await failureOf(session.run("INSERT INTO t VALUES ('held back')"))).toMatchObject({
        errno: 1193,
        details: { statement: 'SET no_such_variable = 1' },
      });
      session.defer('SET no_such_variable = 1', { optional: true });
      await session.run("INSERT INTO t VALUES ('sent')");
      session.defer("INSERT INTO t VALUES ('never')");
      await session.close();
    });
    await link.withSession({ database: db.name }, async (session) => {
      const [missing, found] = await session.tryEach(['SELECT * FROM missing', 'SELECT word FROM t']);
      expect([missing, found]).toMatchObject([{ errno: 1146 }, { rows: [['sent']] }]);
    });
  },
);
