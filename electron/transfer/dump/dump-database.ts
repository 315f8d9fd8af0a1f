import { throttled } from '@shared/base/throttle';
import type { DumpRequest } from '@shared/contract/transfer';
import { describeFlavor } from '@shared/sql/flavor';
import type { DumpResult } from '@shared/transfer/results';
import type { App } from '../../connections/app';
import type { Job } from '../job';
import { writeWholeFile } from '../output-file';
import { type DumpObject, dropStatement, LOADING_MODE } from './dump-objects';
import { type DumpPlan, withDumpPlan } from './dump-plan';
import { streamInserts } from './insert-encoder';

const FORMAT_VERSION = 1;
const SETTINGS = { time_zone: "'+00:00'", sql_mode: `'${LOADING_MODE}'`, foreign_key_checks: '0' };
const SAVED = [...Object.keys(SETTINGS), 'character_set_client', 'character_set_results', 'collation_connection'];

/** Puts a session into the state that a dump's tables and rows are loaded in. */
export const LOADING_SETUP = `SET ${Object.entries(SETTINGS)
  .map(([name, value]) => `${name} = ${value}`)
  .join(', ')}`;

/** A name may hold a line end, after which a comment would be SQL. */
export function comment(text: string): string {
  return `-- ${text.replace(/\p{Cc}/gu, ' ')}\n`;
}

export function objectScript(object: DumpObject, drop: boolean): string {
  const { kind, setup, create, after } = object;
  const compound = kind !== 'VIEW' && kind !== 'SEQUENCE';
  const statements = (...list: (string | false | undefined)[]): string =>
    list.map((sql) => (sql ? `${sql};\n` : '')).join('');
  const body = compound ? `DELIMITER ;;\n${create}\n;;\nDELIMITER ;\n` : statements(create, after);
  return `\n${statements(drop && dropStatement(object), setup)}${body}`;
}

/** Reports rows against the server's estimate of their number. */
export function rowProgress({ tables }: DumpPlan, verb: string, job: Job): (table: string, rows: number) => void {
  const total = tables.reduce((sum, { estimate }) => sum + estimate, 0);
  const progress = throttled(job.progress);
  return (table, done) =>
    progress({
      step: `${verb} ${table}`,
      done,
      unit: 'row',
      fraction: total > 0 ? Math.min(done / total, 0.99) : undefined,
    });
}

export function planCounts({ tables, sequences, objects, notes }: DumpPlan): Omit<DumpResult, 'rows' | 'bytes'> {
  return { tables: tables.length, objects: sequences.length + objects.length, notes };
}

export async function dumpToFile(app: App, request: DumpRequest, job: Job): Promise<DumpResult> {
  const link = await app.connections.link(request.connectionId);
  return writeWholeFile(request.path, job.signal, (file) =>
    withDumpPlan(link, request, job.signal, async (session, plan, finished) => {
      const head = [
        `Tablesmith dump, format ${FORMAT_VERSION}`,
        `Database: ${request.database}`,
        `Server: ${describeFlavor(link.flavor)}`,
      ];
      await file.write([...head, ...plan.notes].map(comment).join(''));
      await file.write(
        `\nSET ${SAVED.map((name) => `@old_${name} = @@${name}`).join(',\n    ')};\nSET NAMES utf8mb4;\n${LOADING_SETUP};\n`,
      );
      for (const sequence of plan.sequences) await file.write(objectScript(sequence, true));

      const progress = rowProgress(plan, 'Dumping', job);
      let rows = 0;
      for (const table of plan.tables) {
        const drop = dropStatement({ kind: 'TABLE', name: table.name });
        await file.write(request.contents === 'data' ? '\n' : `\n${drop};\n${table.create};\n`);
        rows += await streamInserts(session, table, table.name, (statement, done, release) => {
          progress(table.name, rows + done);
          file.write(statement, release);
          return file.write(';\n');
        });
        await finished(table.name);
      }

      for (const object of plan.objects) await file.write(objectScript(object, true));
      await file.write(`\nSET ${SAVED.map((name) => `${name} = @old_${name}`).join(',\n    ')};\n\n`);
      await file.write(comment(`Dump completed on ${new Date().toISOString()}`));
      return { ...planCounts(plan), rows };
    }),
  );
}
