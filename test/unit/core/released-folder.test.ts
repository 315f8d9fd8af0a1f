import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadWorkspace } from '@shared/contract/app';
import { loadNotes } from '@shared/contract/diagram';
import { listProjects } from '@shared/contract/projects';
import { listSavedQueries, searchHistory } from '@shared/contract/query';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';

/** Written by commit 094ece2. */
const RELEASED = 'test/fixtures/released-folder';
const stored = (...path: string[]) => JSON.parse(readFileSync(join(RELEASED, ...path), 'utf8')).data;

test.skipIf(process.platform === 'win32')(
  "the release's history, queries, projects, preferences and diagrams open whole",
  async () => {
    await using host = testApp();
    cpSync(RELEASED, host.dataDir, { recursive: true });
    expect(await host.call(searchHistory, { search: '' })).toMatchObject(stored('query-history.json'));
    expect(await host.call(listSavedQueries, {})).toEqual(stored('saved-queries.json'));
    expect(await host.call(listProjects, {})).toMatchObject([{ dir: stored('projects.json')[0].dir }]);
    expect((await host.call(loadWorkspace, {})).preferences).toEqual(stored('preferences.json'));
    const source = { kind: 'file', path: '/opt/tablesmith/build/sample/schema.sql' } as const;
    const [notes] = readdirSync(join(RELEASED, 'diagrams'));
    expect(await host.call(loadNotes, { source })).toEqual(stored('diagrams', notes!));
  },
);
