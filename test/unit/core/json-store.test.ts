import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { writeNewFile } from '@main/core/files';
import { JsonStore } from '@main/core/json-store';
import { onNotice } from '@main/core/notices';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { tempDir } from '../../support/temp';

const numbers = (path: string, options = {}) =>
  new JsonStore({ path, version: 2, schema: z.array(z.number()), initial: [], ...options });

test('the file carries its version, is private, and keeps every one of many updates', async () => {
  using dir = tempDir();
  const path = dir.join('new', 'list.json');
  await Promise.all([1, 2, 3, 4].map((number) => numbers(path).update((list) => [...list, number])));
  expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual({ version: 2, data: [1, 2, 3, 4] });
  if (process.platform !== 'win32') expect(statSync(path).mode & 0o077).toBe(0);
  expect(readdirSync(dir.join('new'))).toEqual(['list.json']);
});

test.for(['{"version": 2, "data": [1,', '', 'null', '{"version": 2, "data": ["x"]}'])(
  'the damaged file %j is set aside and reported',
  async (text) => {
    using dir = tempDir();
    writeFileSync(dir.join('list.json'), text);
    const notices: string[] = [];
    const stop = onNotice(({ message }) => notices.push(message));
    await numbers(dir.join('list.json')).update((list) => [...list, 7]);
    stop();
    const aside = readdirSync(dir.path).find((name) => name.includes('damaged'))!;
    expect(readFileSync(dir.join(aside), 'utf8')).toBe(text);
    expect(notices).toEqual([expect.stringContaining(aside)]);
    expect(await numbers(dir.join('list.json')).read()).toEqual([7]);
  },
);

test('a newer format is refused and left alone, and an older one is upgraded', async () => {
  using dir = tempDir();
  const path = dir.join('list.json');
  writeFileSync(path, '{"version": 3, "data": {}}');
  await expect(numbers(path).update(() => [])).rejects.toMatchObject({ code: 'newer-format' });
  expect(readFileSync(path, 'utf8')).toBe('{"version": 3, "data": {}}');
  writeFileSync(path, '\uFEFF{"version": 1, "data": 5}');
  expect(await numbers(path, { upgrade: (data: unknown) => [data] }).read()).toEqual([5]);
});

test('a new file never replaces one', async () => {
  using dir = tempDir();
  await writeNewFile(dir.join('a.php'), 'first');
  await expect(writeNewFile(dir.join('a.php'), 'second')).rejects.toMatchObject({ code: 'file-exists' });
  expect(readFileSync(dir.join('a.php'), 'utf8')).toBe('first');
});
