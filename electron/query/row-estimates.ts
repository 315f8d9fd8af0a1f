import { countOf } from '@shared/base/format';
import { quoteId } from '@shared/sql/quote';
import type { RowSource } from '@shared/sql/statement-effects';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';

/** The question must not wait on a lock or a slow join. What has no figure by then is shown without one. */
const PATIENCE_MS = 3000;
/** Where the optimiser expects to read no more rows than this, they are counted, since its guess can be far out. */
const MOST_COUNTED = 100_000;

export interface RowQuestion {
  source?: RowSource;
  database: string | null;
}

async function rowsOf(session: Session, query: string): Promise<{ rows: number; counted: boolean }> {
  const steps = await session.records(`EXPLAIN ${query}`).then((all) => all.filter(({ id }) => id === all[0]?.id));
  const product = (figure: (step: (typeof steps)[number]) => number): number =>
    steps.reduce((total, step) => total * figure(step), 1);
  if (product(({ rows }) => Number(rows ?? 1)) > MOST_COUNTED) {
    const rows = product((step) => (Number(step.rows ?? 1) * Number(step.filtered ?? 100)) / 100);
    return { rows: Math.round(rows), counted: false };
  }
  const [[count] = []] = await session.rows(`SELECT COUNT(*) FROM (${query}) AS counted`);
  return { rows: Number(count), counted: true };
}

async function describe(session: Session, { source, database }: RowQuestion): Promise<string | undefined> {
  if (!source || 'listed' in source) return undefined;
  if (database && database !== session.database) await session.run(`USE ${quoteId(database)}`);
  const { rows, counted } = await rowsOf(session, source.query);
  const text = `${counted ? '' : 'about '}${countOf(Math.min(rows, source.limit ?? rows), 'row')}`;
  return source.wholeTable ? `the table has ${text}` : text;
}

/** Asks in a read-only session of its own, so that the tab's locks, warnings and ROW_COUNT() are left alone. */
export async function estimateRows(
  link: Link,
  questions: readonly RowQuestion[],
  like: Pick<Session, 'sqlMode' | 'timeZone'>,
  signal: AbortSignal,
): Promise<(string | undefined)[]> {
  const answers = questions.map(
    ({ source }) => source && ('listed' in source ? countOf(source.listed, 'row') : undefined),
  );
  if (!questions.some(({ source }) => source && 'query' in source)) return answers;
  await link
    .withSession({ signal: AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)]) }, async (session) => {
      await session.batch([
        `SET lock_wait_timeout = 1, sql_mode = ${session.quote(like.sqlMode)}, time_zone = ${session.quote(like.timeZone)}`,
        'SET SESSION TRANSACTION READ ONLY',
      ]);
      // A table that the script has yet to create, or a temporary one, simply has no figure.
      for (const [index, question] of questions.entries())
        answers[index] ??= await describe(session, question).catch(() => undefined);
    })
    .catch(() => undefined);
  return answers;
}
