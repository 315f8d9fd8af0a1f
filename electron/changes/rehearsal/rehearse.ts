import { isCancelled, toErrorInfo } from '@shared/base/error';
import { describeValueChange } from '@shared/codegen/migrations/rows-verdict';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { Rehearsal, RehearsalStage } from '@shared/contract/changes';
import { withUnsaidOf } from '@shared/schema/compare';
import { type Change, type Mismatch, objectKey, objectsOf, type Schema, subjectOf } from '@shared/schema/model';
import {
  changesToSql,
  defaultsAfter,
  diffSchemas,
  invertChanges,
  narrowPlan,
  type ResolvedPlan,
  touchedBy,
} from '@shared/schema/plan';
import { printDefinition } from '@shared/schema/print';
import { describeFlavor } from '@shared/sql/flavor';
import { fetchDefinitions, inPlainMode } from '../../catalog/definitions';
import { buildSchema } from '../../catalog/read-schema';
import type { App } from '../../connections/app';
import {
  beginBuilding,
  mayBeOwnRefusal,
  prepareForPlan,
  refuseLiveEvents,
  runStatements,
  type Scratch,
  withScratchDatabase,
} from '../scratch';
import { refuseReachingSteps } from './reach';
import { rehearseRows } from './rehearse-rows';
import { askForCollations, type ServerTexts, serverTextsOf, textMismatches } from './server-texts';

/** Runs one direction on the scratch database. An error's `details.statement` is shown, if it has one. */
export type Runner = (scratch: Scratch) => Promise<unknown>;

export interface RehearsalOptions {
  scratchConnectionId?: string;
  /** The database that the plan is for. The scratch server is chosen to be like its own. */
  target?: DatabaseRef;
  signal?: AbortSignal;
  onStage?: (stage: RehearsalStage) => void;
  /** By default, the plan's own SQL. */
  up?: Runner;
  down?: Runner;
}

const FAILURES: Record<Exclude<RehearsalStage, 'build'>, string> = {
  up: 'The way up failed',
  'compare-up': 'The way up does not reach the goal',
  down: 'The way down failed',
  'compare-down': 'The way down does not return to the start',
};

/** A scratch database as our model has it, and its changed parts as the server words them. */
interface Reading {
  schema: Schema;
  texts: ServerTexts;
}

/** When its tables change their character set, MySQL restates a view with the conversions that it finds it needs. */
function isRestatedView(change: Change, touched: ReadonlySet<string>): boolean {
  if (change.kind !== 'replace-object' || change.after.kind !== 'view' || touched.has(objectKey(change.after)))
    return false;
  const gist = (body: string): string => body.replace(/\bconvert\(| using \w+\)|\b_[a-z\d]+(?=')|[()]/g, '');
  return gist(change.before.body) === gist(change.after.body);
}

function mismatchesBetween(actual: Reading, expected: Reading, touched: ReadonlySet<string>): Mismatch[] {
  const objects = new Map(
    diffSchemas(actual.schema, expected.schema)
      .filter((change) => !isRestatedView(change, touched))
      .map(subjectOf)
      .map((object) => [objectKey(object), object]),
  );
  // Whatever our diff cannot see, the server's own text still shows.
  if (objects.size === 0) return textMismatches(actual.texts, expected.texts);
  return [...objects.values()].map((object) => ({
    object,
    expected: printDefinition(expected.schema, object),
    actual: printDefinition(actual.schema, object),
  }));
}

/** Reads a scratch database that should by now be like `hoped`. */
function readBack(scratch: Scratch, touched: ReadonlySet<string>, hoped: Schema): Promise<Reading> {
  const { session, database } = scratch;
  const tables = hoped.tables.map(({ name }) => ({ kind: 'table' as const, name }));
  const expected = [...tables, ...objectsOf(hoped).map(({ kind, name }) => ({ kind, name }))];
  askForCollations(session);
  return inPlainMode(session, async () => {
    const definitions = await fetchDefinitions(session, database, { expected });
    const { schema } = await buildSchema(session, definitions);
    return { schema, texts: serverTextsOf(session, definitions, touched) };
  });
}

/** Reads a scratch database that was built from `written`. */
async function readBuilt(scratch: Scratch, touched: ReadonlySet<string>, written: Schema): Promise<Reading> {
  const { schema, texts } = await readBack(scratch, touched, written);
  return { schema: withUnsaidOf(written, schema), texts };
}

function sqlRunner(changes: readonly Change[]): Runner {
  return ({ session }) => runStatements(session, changesToSql(changes, { vendor: session.flavor.vendor }));
}

function notRehearsed(error: unknown, context = '', caveat = ''): Rehearsal {
  if (isCancelled(error)) throw error;
  const { message, hint } = toErrorInfo(error);
  return {
    verdict: 'not-rehearsed',
    message: `Not rehearsed. ${context}${caveat ? message.replace(/\.?$/, '.') : message}${caveat}`,
    hint: hint ?? 'Choose a server like the real one for the scratch database.',
  };
}

async function rehearseOn(scratch: Scratch, plan: ResolvedPlan, options: RehearsalOptions): Promise<Rehearsal> {
  const { session } = scratch;
  const { name, weaker } = scratch.server;
  const { changes } = plan;
  const { signal, up = sqlRunner(changes), down = sqlRunner(invertChanges(changes)) } = options;
  const touched = touchedBy(changes);
  const server = describeFlavor(session.flavor);
  const caveat = weaker ? ` ${weaker}` : '';
  let stage: RehearsalStage = 'build';
  const enter = (next: RehearsalStage): void => {
    signal?.throwIfAborted();
    stage = next;
    options.onStage?.(next);
  };
  const failed = (reason: string, extra: Partial<Extract<Rehearsal, { verdict: 'failed' }>>): Rehearsal => {
    const message = `${FAILURES[stage as keyof typeof FAILURES]} on ${name}: ${reason}${caveat}`;
    return { verdict: 'failed', message, server, stage, mismatches: [], ...extra };
  };
  const compare = async (expected: Reading): Promise<Rehearsal | undefined> => {
    const mismatches = mismatchesBetween(await readBack(scratch, touched, expected.schema), expected, touched);
    const names = mismatches.slice(0, 5).map(({ object }) => `${object.kind} ${object.name}`);
    return names.length > 0
      ? failed(`${names.join(', ')} ${mismatches.length > 1 ? 'differ' : 'differs'}.`, { mismatches })
      : undefined;
  };
  const run = async (runner: Runner): Promise<void> => {
    prepareForPlan(session, plan);
    await runner(scratch);
  };

  try {
    enter('build');
    await refuseLiveEvents(session, plan);
    await refuseReachingSteps(session, plan);
    const broken = await beginBuilding(session, plan.before, (key) => !touched.has(key));
    const start = await readBuilt(scratch, touched, plan.before);
    enter('up');
    await run(up);
    enter('compare-up');
    // The goal is built too, so that both sides are in the server's own words.
    const goal = await scratch.withAnother(defaultsAfter(plan), async (other) => {
      await beginBuilding(session, plan.after, (key) => broken.has(key));
      return readBuilt(other, touched, plan.after);
    });
    const missedGoal = await compare(goal);
    if (missedGoal) return missedGoal;
    enter('down');
    await run(down);
    enter('compare-down');
    const missedStart = await compare(start);
    if (missedStart) return missedStart;
    const rows = await rehearseRows(plan, { scratch, up, down });
    const surprise = rows?.changes.find(({ named }) => !named);
    if (surprise) {
      const message = `The schema is right on ${name}, but ${describeValueChange(surprise)}, and nothing in the change asks for that.${caveat}`;
      return { verdict: 'failed', message, server, stage: `compare-${surprise.after}`, mismatches: [], rows };
    }
    const message = `Rehearsed on ${name}: up reaches the goal, and down returns to the start.${caveat}`;
    return { verdict: 'passed', message, server, rows, weaker: weaker ? true : undefined };
  } catch (thrown) {
    signal?.throwIfAborted();
    if (stage === 'build' || session.lost || isCancelled(thrown))
      return notRehearsed(thrown, stage === 'build' ? `The start could not be built on ${name}: ` : '', caveat);
    if (mayBeOwnRefusal(scratch.server, thrown)) return notRehearsed(thrown, `${name} refused a statement: `, caveat);
    const error = toErrorInfo(thrown);
    return failed(error.message.replace(/\.?$/, '.'), {
      error,
      statement: (error.details as { statement?: string } | undefined)?.statement,
    });
  }
}

/**
 * Builds the start in a scratch database, runs up, compares with the goal, runs down, compares with the start. Then
 * it does the same with rows.
 */
export async function rehearsePlan(app: App, whole: ResolvedPlan, options: RehearsalOptions = {}): Promise<Rehearsal> {
  const plan = narrowPlan(whole);
  const { scratchConnectionId: connectionId, target, signal } = options;
  try {
    return await withScratchDatabase(app, { ...plan.before, connectionId, target, signal }, (scratch) =>
      rehearseOn(scratch, plan, options),
    );
  } catch (error) {
    return notRehearsed(error);
  }
}
