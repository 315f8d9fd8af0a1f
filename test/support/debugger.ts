import { randomUUID } from 'node:crypto';
import { recordRun } from '@shared/contract/debugger';
import { Recording } from '@shared/debugger/recording';
import { testApp } from './app';
import { linkTo } from './connections';
import { scratchDatabase } from './mariadb';

/** A database to debug in, whose own server takes the scratch databases. */
export async function debugBench(sql: string, profile = {}) {
  const db = await scratchDatabase();
  await db.run(sql);
  const consent = { given: false };
  const host = testApp({ answer: () => consent.given });
  const scratchServer = (await linkTo(host)).profile.id;
  const place = { connectionId: (await linkTo(host, { scratchServer, ...profile })).profile.id, database: db.name };
  return {
    ...{ db, host, place, consent },
    async debug(program: string, values: Record<string, string | null> = {}, options = {}, controls = {}) {
      const [kind, name] = program.split(' ') as ['procedure', string];
      const given = Object.entries(values).map(([name, value]) => ({ name, value }));
      const request = { ...place, kind, name, values: given, runId: randomUUID(), ...options };
      const run = await host.call(recordRun, request, controls);
      const recording = new Recording(run.trace, run.outcome.error);
      return {
        ...run,
        recording,
        /** Each step as its statement's text, indented by its depth. */
        path: recording.steps.map(
          ({ depth, program, point }) => ' '.repeat(depth) + program.source.slice(point.start, point.end),
        ),
        valuesAt: (step: number) =>
          Object.fromEntries(
            recording.valuesAt(step < 0 ? recording.steps.length + step : step).map(({ name, text }) => [name, text]),
          ),
      };
    },
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      await db[Symbol.asyncDispose]();
    },
  };
}
