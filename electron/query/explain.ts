import { AppError, cancelledError } from '@shared/base/error';
import { has } from '@shared/sql/capabilities';
import { parsePlan } from '@shared/sql/explain/parse-plan';
import type { PlanStep } from '@shared/sql/explain/plan';
import { withTableNames } from '@shared/sql/explain/table-names';
import type { Flavor } from '@shared/sql/flavor';
import { tokenize } from '@shared/sql/lexer';
import { bindParameters, type Parameter } from '@shared/sql/parameters';
import { isPlainRead } from '@shared/sql/statement-facts';
import type { Session } from '../connections/session';
import type { Platform } from '../core/platform';
import { ScriptReview } from './consent';
import type { TabSession } from './tab-session';

const EXPLAINABLE = new Set(['SELECT', 'WITH', 'UPDATE', 'DELETE', 'INSERT', 'REPLACE', 'TABLE', '(']);
const OWN_PREFIX = new Set([
  'EXPLAIN',
  'DESCRIBE',
  'DESC',
  'ANALYZE',
  'EXTENDED',
  'FORMAT',
  '=',
  'JSON',
  'TREE',
  'TRADITIONAL',
]);

/** What to put before a statement for its plan. With `analyse` the server also runs it. */
export function explainPrefix(flavor: Flavor, analyse: boolean): string {
  if (!analyse) return 'EXPLAIN FORMAT=JSON';
  return has(flavor, 'analysisAsJson') ? 'ANALYZE FORMAT=JSON' : 'EXPLAIN ANALYZE FORMAT=TREE';
}

/** The server reports 0 for a statement that is not one flat query. */
async function lastCost(session: Session): Promise<number | undefined> {
  return Number((await session.rows("SHOW SESSION STATUS LIKE 'Last_query_cost'"))[0]?.[1]) || undefined;
}

/** The plan comes from the tab's own session, whose variables and temporary tables the statement may use. */
export function explain(
  tab: TabSession,
  platform: Platform,
  request: { sql: string; parameters: Parameter[]; analyse: boolean },
  signal: AbortSignal,
): Promise<{ plan: PlanStep; text: string }> {
  const { session } = tab;
  return tab.use(signal, async (activity) => {
    const head = tokenize(request.sql, session, 12);
    const first = head.find((token) => !OWN_PREFIX.has(token.upper));
    if (!first || !EXPLAINABLE.has(first.upper) || (first.upper === 'TABLE' && head[0]?.upper === 'ANALYZE')) {
      throw new AppError('not-explainable', 'This statement has no plan.', {
        hint: 'Put the cursor in a SELECT, INSERT, UPDATE or DELETE.',
      });
    }
    const sql = bindParameters(
      request.sql.slice(first === head[0] ? 0 : first.start),
      request.parameters,
      session.mode,
    );
    if (request.analyse) {
      const review = new ScriptReview({ link: tab.link, session, platform, parameters: [], signal: activity.signal });
      await review.addScript(sql);
      if (!(await review.ask())) throw cancelledError();
      if (!isPlainRead(sql, session)) tab.noteChange();
    }
    if (activity.signal.aborted) throw cancelledError();
    const stop = (): void => void session.cancel();
    activity.signal.addEventListener('abort', stop);
    try {
      const text = (await session.rows(`${explainPrefix(session.flavor, request.analyse)} ${sql}`))[0]?.[0] ?? '';
      const plan = withTableNames(parsePlan(text), sql, session);
      return { plan: has(session.flavor, 'planCosts') ? plan : { ...plan, cost: await lastCost(session) }, text };
    } finally {
      activity.signal.removeEventListener('abort', stop);
    }
  });
}
