import { statSync } from 'node:fs';
import { Journal } from '@main/projects/history/journal';
import { expect, test } from 'vitest';
import { tempDir } from '../../support/temp';

test('the journal tells of the last migration only, and stays small', async () => {
  using dir = tempDir();
  const journal = new Journal(dir.join('run'));
  for (let index = 0; index < 1000; index++) {
    journal.start(`file${index}`, 'up');
    journal.sending(`DO '${'x'.repeat(1000)}'`);
    journal.done();
  }
  journal.start('last', 'down');
  journal.sending('DO 1');
  journal.done();
  journal.sending('{"version":1}');
  journal.close('It failed.');
  const expected = { id: 'last', direction: 'down', ran: ['DO 1'], statement: '{"version":1}', error: 'It failed.' };
  expect(await journal.read()).toEqual(expected);
  expect(statSync(dir.join('run.jsonl')).size).toBeLessThan(300_000);
});

test('after a kill between two files, the history decides which of them is unfinished', async () => {
  using dir = tempDir();
  const journal = new Journal(dir.join('run'));
  journal.start('a', 'up');
  journal.sending('CREATE TABLE a');
  journal.done();
  journal.start('b', 'up', true);
  journal.sending('CREATE TABLE b');

  expect(await journal.read()).toEqual({ id: 'a', direction: 'up', ran: ['CREATE TABLE a'] });
  expect(await journal.read(({ id }) => id !== 'a')).toMatchObject({ id: 'b', statement: 'CREATE TABLE b' });
  journal.recorded();
  expect(await journal.read()).toMatchObject({ id: 'b' });
  journal.close();
});
