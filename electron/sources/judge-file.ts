import { isCancelled, toErrorInfo } from '@shared/base/error';
import type { LoadedSchema } from '@shared/contract/catalog';
import {
  type Doubts,
  doubtsAbout,
  namesInDoubt,
  type Trial,
  trialsFor,
  withStrippedCommentsOf,
  withVerdicts,
} from '@shared/schema/judge';
import { type ObjectName, objectKey, type Schema, withoutOwnName } from '@shared/schema/model';
import type { ReadScript } from '@shared/schema/parse';
import { printDatabaseDefaults } from '@shared/schema/print';
import { quoteSqlMode } from '@shared/sql/sql-modes';
import { readSchema } from '../catalog/read-schema';
import { isRefusal } from '../connections/refusals';
import type { Session } from '../connections/session';

/** Lends a session whose current database is an empty one that may be written to. */
export type ScratchLender = <T>(work: (scratch: { session: Session; database: string }) => Promise<T>) => Promise<T>;

const MOST_NAMED = 10;

/** Runs the trials, and gives the reason for each name that could not be built as the file has it. */
async function runTrials(session: Session, trials: readonly Trial[]): Promise<Map<string, string>> {
  const failures = new Map<string, string>();
  let currentDefaults: string | undefined;
  for (const trial of trials) {
    let failure = trial.refusal ?? [...trial.subjects, ...trial.needs].map((name) => failures.get(name)).find(Boolean);
    const defaults =
      trial.defaults.charset || trial.defaults.collation ? printDatabaseDefaults(trial.defaults) : undefined;
    try {
      if (failure === undefined) {
        if (defaults && defaults !== currentDefaults) await session.run(defaults);
        currentDefaults = defaults;
        await session.run(
          `SET foreign_key_checks = 0, sql_mode = ${quoteSqlMode(trial.sqlMode)},
            default_storage_engine = ${trial.engine ?? 'InnoDB'}, character_set_connection = ${trial.connectionCharset ?? 'utf8mb4'}`,
        );
        await session.run(trial.sql);
      }
    } catch (error) {
      if (!isRefusal(error)) throw error;
      failure = `The scratch server refused it: ${toErrorInfo(error).message.replace(/\.?$/, '.')}`;
    }
    if (failure !== undefined) for (const name of trial.subjects) failures.set(name, failure);
  }
  await session.run('SET character_set_connection = utf8mb4');
  return failures;
}

function unconfirmedNotes(reasons: ReadonlyMap<ObjectName, string>): string[] {
  return [...new Set(reasons.values())].map((reason) => {
    const names = [...reasons].filter(([, own]) => own === reason).map(([{ kind, name }]) => `${kind} ${name}`);
    const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
    const list = names.slice(0, MOST_NAMED).join(', ') + more;
    return `Could not confirm on a server, so the difference may be one of spelling only: ${list}. ${reason}`;
  });
}

interface Comparison {
  script: ReadScript;
  /** The other side, under the names that the file uses. */
  live: Schema;
  /** The name of its database. */
  database?: string;
  withScratch: ScratchLender;
}

/** What the server made of the doubts, and for each lower-case name that it could not build, why not. */
function askServer(
  { script, live, database, withScratch }: Comparison,
  file: Schema,
  doubts: Doubts,
): Promise<{ answer: Schema; failures: Map<string, string> }> {
  return withScratch(async ({ session, database: scratch }) => {
    const list = async (what: string): Promise<Set<string>> =>
      new Set((await session.rows(`SHOW ${what}`)).map(([name]) => name?.toLowerCase() ?? ''));
    const [neighbours, engines] = [await list('DATABASES'), await list('ENGINES')];
    const ownNames = [script.database ?? database ?? []].flat();
    const failures = await runTrials(
      session,
      trialsFor(doubts, { file, live, steps: script.steps, ownNames, neighbours, engines }),
    );
    const asked = namesInDoubt(doubts).filter(({ name }) => !failures.has(name.toLowerCase()));
    const keys = new Set(asked.map((object) => objectKey(object).toLowerCase()));
    const { schema } = await readSchema(session, scratch, {
      only: (object) => keys.has(objectKey(object).toLowerCase()),
    });
    return { answer: schema, failures };
  });
}

/**
 * A file's schema for comparing with `live`. What seems to differ is built on a scratch server, and is no longer a
 * difference if the server makes the same of it. Without such a server the texts decide, and a warning says where.
 */
export async function judgeFile(comparison: Comparison): Promise<LoadedSchema> {
  const { script, live, database } = comparison;
  let schema = script.database === undefined && database ? withoutOwnName(script.schema, database) : script.schema;
  const doubts = doubtsAbout(schema, live);
  const names = namesInDoubt(doubts);
  if (names.length === 0) return { schema: withStrippedCommentsOf(live, schema), warnings: [] };
  let reasonFor: (object: ObjectName) => string | undefined;
  try {
    const { answer, failures } = await askServer(comparison, schema, doubts);
    schema = withVerdicts(schema, doubts, answer);
    reasonFor = ({ name }) => failures.get(name.toLowerCase());
  } catch (error) {
    if (isCancelled(error)) throw error;
    const { message, hint = '' } = toErrorInfo(error);
    reasonFor = () => `${message} ${hint}`.trim();
  }
  const reasons = new Map<ObjectName, string>();
  for (const name of names) {
    const reason = reasonFor(name);
    if (reason !== undefined) reasons.set(name, reason);
  }
  return {
    schema: withStrippedCommentsOf(live, schema),
    warnings: unconfirmedNotes(reasons),
    unconfirmed: [...reasons.keys()],
  };
}
