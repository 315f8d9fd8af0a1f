import { writeFileSync } from 'node:fs';
import { readOptionFile } from '@main/connections/option-file';
import { commandPackets, PacketReader } from '@main/connections/protocol/packets';
import { AppError } from '@shared/base/error';
import { parseConnectionUrl } from '@shared/connections/url';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { tempDir } from '../../support/temp';

describe('connection URLs', () => {
  test.for([
    ['mysql://me:p%40ss@db:3307/shop', 'p@ss', { user: 'me', host: 'db', port: 3307, database: 'shop' }],
    [' mariadb://me:p@s/s#?%@db/shop\n', 'p@s/s#?%', { user: 'me', host: 'db', port: 3306, database: 'shop' }],
    ['mysql://[::1]:3307', undefined, { user: '', host: '::1', port: 3307, database: '' }],
    [
      'jdbc:mysql://db/shop?user=me@corp&password=x&sslMode=VERIFY_IDENTITY',
      'x',
      { user: 'me@corp', tls: { mode: 'verify-identity' } },
    ],
    ['mysql://me@/shop?socket=/run/mysqld.sock', undefined, { socketPath: '/run/mysqld.sock', database: 'shop' }],
    ['mysql://db?pipelining=OFF&cleartext', undefined, { pipelining: false, cleartext: true }],
  ] as const)('reads %j', ([url, password, settings]) => {
    expect(parseConnectionUrl(url)).toMatchObject({ password, settings });
  });

  test('never takes a command, and refuses a switch that is neither on nor off', () => {
    expect(parseConnectionUrl('mysql://db?password-command=date').settings.passwordCommand).toBeUndefined();
    expect(() => parseConnectionUrl('mysql://db?cleartext=of')).toThrow('neither on nor off');
  });

  test('keeps any encoded user, password and database exactly', () => {
    const part = fc.string({ unit: 'grapheme', minLength: 1 });
    const property = fc.property(part, part, part, (...parts) => {
      const [user, secret, database] = parts.map(encodeURIComponent);
      const { settings, password } = parseConnectionUrl(`mysql://${user}:${secret}@db/${database}`);
      expect([settings.user, password, settings.database]).toEqual(parts);
    });
    fc.assert(property, { seed: 3 });
  });

  test('does not repeat the password when it refuses a URL', () => {
    for (const url of ['mysql://me:hunter2@db:99999/x', 'mysql://me:hunter2', 'pg://me:hunter2@db']) {
      expect(() => parseConnectionUrl(url)).toThrow(AppError);
      expect(() => parseConnectionUrl(url)).not.toThrow(/hunter2/);
    }
  });
});

test('reads an option file with includes, quotes, comments and suffixes, saved as UTF-16', async () => {
  using dir = tempDir();
  const lines = [
    '; notes',
    '[mysqld]',
    'port=1',
    '[Client]',
    'user = me # who',
    `password = "a#b\\s'c"`,
    '!include more.cnf',
    '[mysqldump]',
    'user=backup',
  ];
  writeFileSync(dir.join('my.cnf'), `\uFEFF${lines.join('\r\n')}`, 'utf16le');
  writeFileSync(
    dir.join('more.cnf'),
    '!include my.cnf\n[clientlive]\nhost=db\nport=3307\nloose_ssl_ca=C:\\certs\\ca.pem',
  );
  expect(await readOptionFile(dir.join('my.cnf'))).toMatchObject([
    { password: "a#b 'c", settings: { host: 'localhost', port: 3306, user: 'me' } },
    {
      settings: {
        name: 'live',
        host: 'db',
        port: 3307,
        user: 'me',
        tls: { mode: 'verify-ca', caFile: 'C:\\certs\\ca.pem' },
      },
    },
  ]);
});

describe('packets', () => {
  function readBack(bytes: Buffer, cuts: number[], stopEvery: number) {
    const reader = new PacketReader();
    const payloads: Buffer[] = [];
    const sink = {
      packet: (buffer: Buffer, start: number, end: number) =>
        payloads.push(buffer.subarray(start + 1, end)) % stopEvery !== 0,
    };
    for (let at = 0, turn = 0; at < bytes.length; at += cuts[turn++ % cuts.length]!) {
      reader.push(bytes.subarray(at, at + cuts[turn % cuts.length]!));
      reader.drain(sink);
    }
    while (!reader.drain(sink));
    return payloads;
  }

  test('come out whole wherever the stream is cut or the reader stops', () => {
    const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
    const property = fc.property(
      fc.array(fc.uint8Array({ maxLength: 300 })),
      cuts,
      fc.integer({ min: 1, max: 5 }),
      (payloads, sizes, stopEvery) => {
        const bytes = Buffer.concat(payloads.map((payload) => commandPackets(3, payload)));
        expect(readBack(bytes, sizes, stopEvery)).toEqual(payloads.map((payload) => Buffer.from(payload)));
      },
    );
    fc.assert(property, { seed: 3, numRuns: 300 });
  });

  test.for([0xfffffd, 0xfffffe, 0xffffff])('of %i bytes cross the 16 MiB limit', (length) => {
    const payload = Buffer.alloc(length, 'abc');
    const [first, second] = readBack(
      Buffer.concat([commandPackets(3, payload), commandPackets(3, 'next')]),
      [65_536],
      9,
    );
    expect([first!.equals(payload), String(second)]).toEqual([true, 'next']);
  });
});
