import { decodeNowdoc } from '@shared/php/literals';
import { EMPTY_HISTORY, type History, type MigrationFile } from '@shared/projects/history';
import type { ProjectInfo } from '@shared/projects/model';
import { planRun } from '@shared/projects/plan';
import { writeSquashed } from '@shared/projects/squash/write';
import { lackingOf, replacedIn, withSquashedRows } from '@shared/projects/squashed';
import { EMPTY_SCHEMA } from '@shared/schema/model';
import { expect, test } from 'vitest';

const set = { name: 'app', dir: '' };
const projectOf = (kind: string) =>
  ({
    ...{ kind, format: kind, hasBatches: kind !== 'ci3', numbering: 'sequential', sets: [set], databases: [] },
    ...{ historyTable: 'migrations', prefix: '', charset: 'utf8mb4', collation: '' },
  }) as unknown as ProjectInfo;

function fileOf(number: number, identity = `App\\M${number}`): MigrationFile {
  const version = `00${number}`;
  return { id: `${version}_x.php`, path: '', set: 'app', version, number: BigInt(number), name: 'x', identity };
}

const OLD = [1, 2, 3, 4].map((number) => fileOf(number));
const LIST = OLD.map(({ version, identity }) => ({ version, identity }));
const SQUASHED = { ...fileOf(4, 'App\\SquashedHistory'), replaces: LIST };

test.for(['ci4', 'ci3', 'sql'])('the list in a %s file is read back, whatever its line ends', (kind) => {
  const schemas = { before: EMPTY_SCHEMA, after: EMPTY_SCHEMA, contents: { tables: [], sequences: [] } };
  const text = writeSquashed({ project: projectOf(kind), set, replaced: OLD, archive: 'x', ...schemas }).at(-1)!.text;
  expect(replacedIn(text)).toEqual(LIST);
  expect(replacedIn(text.replaceAll('\n', ' \r\n'))).toEqual(LIST);
});

test('a squashed file runs after none of the old ones, is applied after all, and is refused after any others', () => {
  for (let ran = 0; ran < 16; ran++) {
    const done = OLD.filter((_, at) => ran & (1 << at));
    const rows = done.map((file) => ({ ...file, id: file.version, group: '', batch: 1, time: '' }));
    const history = withSquashedRows([SQUASHED], { ...EMPTY_HISTORY, rows });
    const up = () => planRun(projectOf('ci4'), [SQUASHED], history, { action: 'up' }).steps.length;
    if (ran === 0 || ran === 15) expect(up()).toBe(ran === 0 ? 1 : 0);
    else {
      expect(up).toThrow('part-way');
      expect(lackingOf(SQUASHED, history)).toHaveLength(4 - done.length);
    }
  }
});

test('with one version number, a step back into a squashed file needs consent, and version 0 does not', () => {
  const at = (version: bigint): History => ({ ...EMPTY_HISTORY, versions: new Map([['app', { version }]]) });
  const plan = (version: bigint, command: object) =>
    planRun(projectOf('ci3'), [SQUASHED], at(version), { action: 'rollback', ...command });
  expect(plan(4n, {}).consent).toContain('only as a whole');
  expect(plan(4n, { to: '0' }).consent).toBeUndefined();
  expect(() => plan(4n, { to: '002' })).toThrow('is squashed into');
  expect(() => plan(2n, { action: 'up' })).toThrow('lacks 003 M3 and 1 more');
});

test('a nowdoc whose label ends its line does not keep the label', () => {
  expect(decodeNowdoc("<<<'SQL'\n  DO 1\n  SQL\n")).toBe('DO 1');
});
