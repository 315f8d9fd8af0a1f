import { AppError } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { FillProgress, FillRequest, FillSettings } from '@shared/contract/testdata';
import { fillableTables } from '@shared/relations/fillable';
import type { Schema } from '@shared/schema/model';
import type { Command } from 'commander';
import { readSchema } from '../../../catalog/read-schema';
import { fill, preview } from '../../../testdata/fill';
import { readSettingsFile } from '../../../testdata/settings-file';
import { tableNamed } from '../../../testdata/table-plan';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions } from '../database-argument';
import { collect } from '../repeated-option';
import { resolvePlace, runTransfer } from '../transfer-support';
import { wholeNumber } from '../whole-number';

const DEFAULT_ROWS = 50;

interface Options extends DatabaseOptions {
  rows?: number;
  seed?: number;
  table?: string[];
  settings?: string;
  dryRun?: boolean;
}

/** A number that was given for a named table is exact; any other gives way to the room in the table's keys. */
function chosenTables(schema: Schema, options: Options, settings: FillSettings): FillRequest['tables'] {
  const listed = new Map(settings.tables.map((each) => [tableNamed(schema, each.name).name, each]));
  const named = options.table?.map((name) => tableNamed(schema, name).name);
  const names = named ?? [...fillableTables(schema), ...listed.keys()].filter((name) => !listed.get(name)?.skip);
  return [...new Set(names)]
    .map((name) => {
      const own = listed.get(name);
      const exact = (named && options.rows) ?? own?.rows;
      return {
        name,
        rows: exact ?? options.rows ?? settings.rows ?? DEFAULT_ROWS,
        atMost: exact === undefined,
        columns: own?.columns,
      };
    })
    .filter(({ rows }) => rows > 0);
}

export function define(command: Command, cli: Cli): void {
  command
    .description('add made-up rows to the tables of a database, honouring keys, checks and triggers')
    .argument('<db>', 'a saved connection or a mysql:// URL')
    .option('--rows <n>', `how many rows to add to each table; ${DEFAULT_ROWS} by default`, wholeNumber())
    .option('--seed <n>', 'the same seed on the same data gives the same rows; 1 by default', wholeNumber())
    .option('--table <name>', 'fill only this table; may be repeated', collect)
    .option('--settings <file>', 'settings for tables and columns, as the window saves them')
    .option('--dry-run', 'make and check the rows, print the first few as SQL, and insert nothing');
  addDatabaseOptions(command).action(async (db: string, options: Options) => {
    const settings = options.settings ? await readSettingsFile(options.settings) : { tables: [] };
    const app = await cli.app();
    const place = await resolvePlace(cli, db, options);
    const { database } = place;
    const link = await app.connections.link(place.connectionId);
    const { schema } = await link.withSession({ database, signal: cli.signal }, (session) =>
      readSchema(session, database),
    );
    const tables = chosenTables(schema, options, settings);
    if (tables.length === 0) {
      throw new AppError('nothing-to-fill', `No table of ${database} is to get a row.`, {
        hint: 'Check that it has tables, and that --rows is at least 1.',
      });
    }
    const known = new Set([...fillableTables(schema), ...settings.tables.map(({ name }) => name)]);
    const passed = options.table ? [] : schema.tables.map(({ name }) => name).filter((name) => !known.has(name));
    if (passed.length > 0) cli.warn(`Note: ${passed.join(', ')} can be filled only with --table.`);
    const request = { ...place, seed: options.seed ?? settings.seed ?? 1, tables };
    const { text } = await runTransfer(cli, async ({ signal, progress }) => {
      const report = ({ stage, done, total }: FillProgress): void =>
        progress({ step: stage === 'making' ? 'Making' : 'Inserting', done, unit: 'row', fraction: done / total });
      if (options.dryRun) {
        const { sql, warnings } = await preview(app, request, { signal, progress: report });
        return { text: sql, notes: warnings };
      }
      const { rows, notes = [] } = await fill(app, request, { signal, progress: report });
      return { text: `Inserted ${countOf(rows, 'row')} into ${countOf(tables.length, 'table')}.`, notes };
    });
    cli.out(`${text}\n`);
  });
}
