import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { field } from '@main/connections/ssh/key-encoding';
import { judgeKey, keysForHost, knownHostName } from '@main/connections/ssh/known-hosts';
import { matchesWildcard } from '@main/connections/ssh/patterns';
import { findProgram } from '@main/core/programs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tempDir } from '../../support/temp';

const key = (byte: number) => Buffer.concat([field('ssh-ed25519'), field(Buffer.alloc(32, byte))]);
const entry = (hosts: string, byte = 1) => `${hosts} ssh-ed25519 ${key(byte).toString('base64')}`;

async function verdict(lines: string[], host: string, port = 22) {
  const lookUp = (name: string) => keysForHost(lines.join('\r\n'), 'file', name);
  return judgeKey(key(1), await lookUp(knownHostName(host, port)), await lookUp(host)).kind;
}

test.for([
  ['trusted', [entry('a,DB.example,b')], 'db.Example', 22],
  ['trusted', [entry('[db.example]:2222')], 'db.example', 2222],
  ['unknown', [entry('[db.example]:2222')], 'db.example', 22],
  ['trusted', [entry('db.example')], 'db.example', 2222],
  ['unknown', [entry('db.example', 2)], 'db.example', 2222],
  ['changed', [entry('db.example'), entry('[db.example]:2222', 2)], 'db.example', 2222],
  ['unknown', [entry('*.example,!db.*')], 'db.example', 22],
  ['trusted', [entry('db', 2), 'garbage', `\t${entry('d?')} a comment`], 'db', 22],
  ['unknown', [`#${entry('*')}`, `@cert-authority ${entry('*')}`], 'db', 22],
  ['revoked', [entry('db'), `@revoked ${entry('*')}`], 'db', 22],
  ['unknown', [`@revoked ${entry('*', 2)}`], 'db', 22],
] as const)('%s: %j for %s:%i', async ([expected, lines, host, port]) => {
  expect(await verdict([...lines], host, port)).toBe(expected);
});

test.runIf(findProgram('ssh-keygen'))('finds the same lines as ssh-keygen -F', async () => {
  using dir = tempDir();
  const pattern = fc.stringMatching(/^!?(\[[ab*?]{1,3}\]:2|[abA.*?]{1,4})$/);
  const lines = fc
    .sample(fc.array(pattern, { minLength: 1, maxLength: 3 }), { seed: 3, numRuns: 300 })
    .map((hosts) => entry(hosts.join()));
  writeFileSync(dir.join('hosts'), `${lines.join('\n')}\n`);
  for (const name of ['a', 'ab', 'b.a', 'abba', '[ab]:2', '[b]:2']) {
    const theirs = spawnSync('ssh-keygen', ['-F', name, '-f', dir.join('hosts')]).stdout.toString();
    const ours = await keysForHost(lines.join('\n'), 'hosts', name);
    expect(ours.length).toBeGreaterThan(0);
    expect(ours.map(({ line }) => line)).toEqual(
      [...theirs.matchAll(/found: line (\d+)/g)].map((match) => Number(match[1])),
    );
  }
});

test('no file, however mangled, crashes the reader or vouches for a key that it does not hold', async () => {
  const pieces = fc.constantFrom(
    ' ',
    '\n',
    '\t',
    ',',
    '*',
    '!',
    '|1|',
    '|',
    '@revoked',
    '@',
    '#',
    'db',
    'ssh-ed25519',
    'AAAA',
    '////',
    entry('db', 2),
  );
  const text = fc
    .array(fc.oneof(pieces, fc.string({ unit: 'binary' })), { maxLength: 40 })
    .map((parts) => parts.join(''));
  const property = fc.asyncProperty(text, async (file) => (await verdict([file], 'db')) !== 'trusted');
  await fc.assert(property, { seed: 3, numRuns: 2000 });
});

test('a pattern built to backtrack and an endless line are dealt with', async () => {
  expect(matchesWildcard(`${'*a'.repeat(2000)}b`, 'a'.repeat(250))).toBe(false);
  expect(await verdict([entry(`${'x,'.repeat(1_000_000)}db`)], 'db')).toBe('unknown');
});
