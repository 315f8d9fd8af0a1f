import { readFileSync, rmSync } from 'node:fs';
import { openProject } from '@main/projects/detect';
import { migrate } from '@main/projects/run';
import type { RunCommand } from '@shared/projects/model';
import { expect, test } from 'vitest';
import { testApp } from '../../support/app';
import { type ScratchDatabase, scratchDatabase } from '../../support/mariadb';
import { CI4_MIGRATIONS, ci3DatabaseConfig, ci4DatabaseConfig, writeFiles } from '../../support/projects';
import { asShownHere } from '../../support/recordings';
import { tempDir } from '../../support/temp';

const { scenarios, header } = JSON.parse(readFileSync(new URL('../../fixtures/runner.json', import.meta.url), 'utf8'));

interface Ours {
  calls?: string[];
  fails?: boolean;
  /** CodeIgniter 3's stored numbers, or the ids of CodeIgniter 4's rows. */
  history?: number[];
  warns?: RegExp;
  asks?: boolean;
}

/**
 * Where Tablesmith means to differ from the framework, by scenario and step (from 0). Everything else follows the
 * recording, except that each of its errors and lock skips is a failure here, though `spark` exits with 0.
 */
const DIFFERENCES: Record<string, Record<number, Ours>> = {
  // Going down when asked to go up needs consent, and a target of 0 is called what it is.
  'ci3-current': {
    2: { asks: true, warns: /goes down, not up/ },
    3: { asks: true, warns: /0, which undoes every migration/ },
  },
  'ci3-missing-files': { 2: { asks: true, warns: /is missing.*not undone/ } },
  // A late older file is warned about.
  'ci3-late-older-file': {
    1: { warns: /beta.php is older than the stored version/ },
    2: { warns: /beta.php never ran/ },
  },
  'ci4-batches': { 2: { warns: /Beta.php is older than migrations that are applied/ } },
  // A failed migration is never recorded, with debug off either.
  'ci3-failure': { 1: { calls: ['up beta'], fails: true, history: [1] } },
  'ci4-failure': {
    1: { calls: ['up beta'], fails: true, history: [1] },
    2: { calls: ['down alpha'], fails: false, history: [] },
  },
  // The version stays right after a failed rollback, so the undone file runs again.
  'ci3-failure-going-down': { 1: { history: [2] }, 2: { calls: ['up gamma'], history: [3] } },
  // An empty history table gains its row, so the file does not run twice.
  'ci3-history-without-row': { 0: { history: [1] }, 1: { calls: [], history: [1] } },
  // The command line takes a negative batch.
  'ci4-regress-negative': {
    4: { calls: ['down delta', 'down gamma'], fails: false, history: [1, 2] },
    5: { calls: ['down beta', 'down alpha'], history: [] },
    6: { calls: [] },
  },
  // No row stays behind for a migration that was undone.
  'ci4-group-applied-twice': { 1: { warns: /applied under another group/ }, 2: { history: [] } },
};

function commandOf(text: string, current: bigint): RunCommand {
  const [, method, argument = ''] = /^(\w+)\((.*)\)$/.exec(text) ?? [];
  if (method === 'latest') return { action: 'up' };
  if (method === 'current') return { action: 'up', to: 'configured' };
  if (method === 'version') return { action: BigInt(argument) < current ? 'rollback' : 'up', to: argument };
  if (method === 'regress') return { action: 'rollback', batch: Number(argument) };
  if (method === 'force') return { action: 'force', file: argument.split(':')[1] };
  const flag = (name: string) => new RegExp(` -${name} (\\S+)`).exec(text)?.[1];
  const action = (/migrate:(\w+)/.exec(text)?.[1] ?? 'up') as RunCommand['action'];
  return {
    action,
    all: text.includes('--all'),
    set: flag('n'),
    group: flag('g'),
    batch: flag('b') ? Number(flag('b')) : undefined,
  };
}

function configFiles(framework: string, config: any): Record<string, string> {
  if (framework === 'ci3') {
    return {
      'application/config/database.php': ci3DatabaseConfig(
        `'dbprefix' => '${config.prefix}', 'db_debug' => ${config.debug}`,
      ),
      'application/config/migration.php': `<?php $config['migration_type'] = '${config.type}';
        $config['migration_table'] = '${config.table}'; $config['migration_version'] = ${config.version ?? 0};`,
    };
  }
  return {
    'app/Config/Database.php': ci4DatabaseConfig(`'DBPrefix' => '${config.prefix}', 'DBDebug' => ${config.debug}`),
    'app/Config/Migrations.php': `<?php namespace Config; class Migrations { public $table = '${config.table}'; public $lock = ${config.lock}; }`,
    'app/Config/Autoload.php': `<?php namespace Config; class Autoload { public $psr4 = [APP_NAMESPACE => APPPATH, 'Acme\\Blog' => ROOTPATH . 'blog']; }`,
  };
}

function pathOf(name: string) {
  const [namespace, path] = name.split(':');
  if (!path) return `application/migrations/${name}`;
  return `${namespace === 'App' ? CI4_MIGRATIONS : 'blog/Database/Migrations'}/${path}`;
}

async function historyOf(db: ScratchDatabase) {
  const history: Record<string, { rows: any[]; ddl: string }> = {};
  for (const table of (await db.tables()).filter((name) => name !== 'trace')) {
    const [rows] = await db.connection.query<any[]>(`SELECT * FROM ${table}`);
    const cell = (name: string, value: any) => {
      if (name === 'time' && Math.abs(value - Date.now() / 1000) < 600) return '<now>';
      return name === 'id' || (name === 'version' && !rows[0].class) ? Number(value) : value;
    };
    const plain = rows.map((row) =>
      Object.fromEntries(Object.entries(row).map(([name, value]) => [name, cell(name, value)])),
    );
    history[table] = { rows: plain, ddl: await db.showCreate(table) };
  }
  return history;
}

async function recordedHistory(history: Record<string, { rows: any[]; ddl: string }>) {
  const tables = Object.entries(history);
  const shown = await asShownHere(Object.fromEntries(tables.map(([name, { ddl }]) => [name, ddl])));
  return Object.fromEntries(tables.map(([name, { rows }]) => [name, { rows, ddl: shown[name] }]));
}

test.for<any>(scenarios)('$id', async ({ id, framework, config, files, steps }) => {
  await using host = testApp({ answer: () => true });
  await using db = await scratchDatabase();
  await using second = await scratchDatabase();
  using dir = tempDir();
  for (const each of [db, second]) await each.run(header.given_in_every_database[0]);
  const connectionId = host.connect(db.url);
  const add = (more = {}) =>
    writeFiles(dir.path, Object.fromEntries(Object.entries<string>(more).map(([name, text]) => [pathOf(name), text])));
  add(files);
  let settings = config;
  let current = 0n;

  for (const [index, step] of steps.entries()) {
    const ours = DIFFERENCES[id]?.[index] ?? {};
    const about = `step ${index}: ${step.command}`;
    for (const name of step.remove_files ?? []) rmSync(dir.join(pathOf(name)));
    add(step.add_files);
    settings = { ...settings, ...step.config };
    writeFiles(dir.path, configFiles(framework, settings));
    for (const sql of step.sql ?? []) await db.run(sql);
    host.questions.length = 0;

    const outcome = await migrate(host.app, await openProject(dir.path), {
      target: { connectionId, database: db.name },
      groups: { second: { connectionId, database: second.name } },
      command: commandOf(step.command, current),
    }).then(
      (report) => ({
        ...report,
        fails: report.steps.some(({ outcome }) => outcome === 'failed' || outcome === 'blocked'),
      }),
      (error) => {
        expect(error.code, about).toMatch(/^(cannot-migrate|migrations-locked)$/);
        return { steps: [], warnings: [], fails: true };
      },
    );

    // Each database numbers its own trace, so the order between the two comes from the report.
    const calls: string[] = ours.calls ?? step.calls;
    const traced = async (each: ScratchDatabase) => (await each.rows('SELECT event FROM trace ORDER BY n')).flat();
    expect(await traced(db), about).toEqual(calls.filter((call) => !call.includes('@')));
    expect(await traced(second), about).toEqual(
      calls.filter((call) => call.includes('@')).map((call) => call.split(' @')[0]),
    );
    const reported = outcome.steps.flatMap(({ statements }) => statements.map((sql) => /'(.*)'/.exec(sql)?.[1]));
    expect(reported, about).toEqual(calls.map((call) => call.split(' @')[0]));
    for (const each of [db, second]) await each.run('DELETE FROM trace');

    expect(outcome.fails, about).toBe(ours.fails ?? Boolean(step.error || step.skipped));
    expect(host.questions.length, about).toBe(ours.asks ? 1 : 0);
    if (ours.warns) expect(outcome.warnings.join('\n'), about).toMatch(ours.warns);
    const history = await historyOf(db);
    const rows = history[settings.prefix + settings.table]?.rows ?? [];
    if (ours.history)
      expect(
        rows.map((row) => row.id ?? row.version),
        about,
      ).toEqual(ours.history);
    else expect(history, about).toEqual(await recordedHistory(step.history));
    if (framework === 'ci3') current = BigInt(rows[0]?.version ?? 0);
  }
});
