import { formatCount } from '@shared/base/format';
import { groupBy } from '@shared/base/group-by';
import type { RestoreRequest } from '@shared/contract/transfer';
import { type Flavor, isLike, VENDOR_NAMES } from '@shared/sql/flavor';
import { sameTableName } from '@shared/sql/table-names';
import { Collations } from '@shared/transfer/restore/collations';
import type { Topic } from '@shared/transfer/restore/dump-statement';
import { type Need, privilegeTest } from '@shared/transfer/restore/privileges';
import { readCollations } from '../../../catalog/collations';
import { isRefusal } from '../../../connections/refusals';
import type { Session } from '../../../connections/session';
import type { Destination } from './destination';
import type { Place, Survey } from './survey';

/** A change to the file, made as it is sent. */
export type Remedy =
  { kind: 'collation'; from: string; to: string } | { kind: 'skip'; topic: Topic } | { kind: 'definers' };

/** Something that would stop the restore part of the way through. */
export interface Obstacle {
  line: number;
  problem: string;
  /** What only the user or an administrator can do about it. */
  advice?: string;
  remedy?: Remedy;
  /** Translating the file includes its remedy. */
  translates?: boolean;
}

const MAY_BE_LEFT_OUT = new Set<Topic>(['lock', 'view', 'trigger', 'procedure', 'function', 'event', 'setting']);
const SETS_ANY_DEFINER = ['SUPER', 'SET USER', 'SET_USER_ID', 'SET_ANY_DEFINER'];
const SETS_GLOBALS = ['SUPER', 'SYSTEM_VARIABLES_ADMIN'];
const SETS_GTID_VARIABLE: Record<string, string[]> = {
  gtid_purged: SETS_GLOBALS,
  gtid_slave_pos: ['SUPER', 'REPLICATION SLAVE ADMIN'],
  sql_log_bin: [...SETS_GLOBALS, 'SESSION_VARIABLES_ADMIN', 'BINLOG ADMIN'],
};
const TRUST_ADVICE = 'An administrator can set log_bin_trust_function_creators.';

async function unlessRefused(session: Session, sql: string): Promise<(string | null)[][] | undefined> {
  return session.rows(sql).catch((error: unknown) => {
    if (!isRefusal(error)) throw error;
    return undefined;
  });
}

/** Holds what a file asks for against what the server and the account can do. It only reads. */
class Inspection {
  readonly #session: Session;
  readonly #survey: Survey;
  readonly #request: RestoreRequest;
  readonly #destination: Destination;
  readonly #may: (need: Need) => boolean;

  constructor(
    session: Session,
    survey: Survey,
    request: RestoreRequest,
    to: Destination,
    may: (need: Need) => boolean,
  ) {
    this.#session = session;
    this.#survey = survey;
    this.#request = request;
    this.#destination = to;
    this.#may = may;
  }

  #hasAny(privileges: readonly string[] = []): boolean {
    return privileges.some((privilege) => this.#may({ privilege }));
  }

  #runs({ topic }: Place): boolean {
    return topic !== 'database' || !this.#destination.ignoresUse;
  }

  async collations(): Promise<Obstacle[]> {
    const asked = this.#request.collations ?? {};
    const used = [...this.#survey.collations.values()].filter((each) => this.#runs(each));
    if (used.length === 0) return [];
    const known = new Collations(await readCollations(this.#session));
    return [...groupBy(used, ({ name }) => name)].flatMap(([from, [first]]): Obstacle[] => {
      const line = first?.line ?? 0;
      const wanted = Object.hasOwn(asked, from) ? asked[from] : undefined;
      if (known.has(wanted ?? from)) return [];
      const to = wanted ? undefined : known.nearest(from);
      const problem = `This server has no collation ${wanted ? `${wanted} to put for ${from}` : from}.`;
      if (to) return [{ line, problem, remedy: { kind: 'collation', from, to }, translates: true }];
      return [{ line, problem, advice: `Name one that it has (--collation ${from}:NAME), or change the file.` }];
    });
  }

  async #gtidProblem(variable: string, value: string): Promise<string | undefined> {
    const session = this.#session;
    if (!(await unlessRefused(session, `SELECT @@${variable} IS NULL`)))
      return `The file sets ${variable.toUpperCase()}, for GTIDs of a kind that this server does not have.`;
    if (!this.#hasAny(SETS_GTID_VARIABLE[variable]))
      return `The file sets ${variable.toUpperCase()} for the sake of GTID replication, which this account may not do.`;
    if (variable !== 'gtid_purged') return undefined;
    const set = session.quote(value);
    const isNew = await unlessRefused(session, `SELECT GTID_SUBSET(${set}, GTID_SUBTRACT(${set}, @@gtid_executed))`);
    return isNew?.[0]?.[0] === '1' ? undefined : 'The file sets GTID_PURGED to GTIDs that this server already has.';
  }

  async gtids(): Promise<Obstacle[]> {
    for (const [variable, { line, value }] of this.#request.skipGtid ? [] : [...this.#survey.gtids].sort()) {
      const problem = await this.#gtidProblem(variable, value);
      if (problem) return [{ line, problem, remedy: { kind: 'skip', topic: 'gtid' }, translates: true }];
    }
    return [];
  }

  definers(account: string): Obstacle[] {
    if (!this.#request.keepDefiners || this.#hasAny(SETS_ANY_DEFINER)) return [];
    const withLowerHost = (name: string): string => name.replace(/@[^@]*$/, (host) => host.toLowerCase());
    const foreign = [...this.#survey.definers].filter(([name]) => withLowerHost(name) !== withLowerHost(account));
    const line = foreign[0]?.[1].line;
    const problem = `${account} may not name ${foreign.map(([name]) => name).join(', ')} as a DEFINER.`;
    return line === undefined ? [] : [{ line, problem, remedy: { kind: 'definers' } }];
  }

  accounts(account: string, source: Flavor | undefined): Obstacle[] {
    const line = this.#survey.newAccount;
    const remedy = { kind: 'skip', topic: 'account' } as const;
    if (line === undefined) return [];
    if (source && !isLike(this.#session.flavor, source.vendor)) {
      const problem = `The accounts are ${VENDOR_NAMES[source.vendor]}'s, whose logins and privileges this server does not share.`;
      return [{ line, problem, remedy, translates: true }];
    }
    const may = this.#hasAny(['CREATE USER']) || this.#may({ privilege: 'INSERT', database: 'mysql' });
    return may ? [] : [{ line, problem: `${account} may not create accounts.`, remedy }];
  }

  privileges(account: string): Obstacle[] {
    const { flavor } = this.#session;
    const { redirected } = this.#destination;
    const missing = [...this.#survey.needs.values()].flatMap((need) => {
      const isChosen = need.database === undefined || (redirected && sameTableName(flavor, need.database, redirected));
      const placed = { ...need, database: isChosen ? this.#request.database : need.database };
      return this.#runs(need) && placed.database !== undefined && !this.#may(placed) ? [placed] : [];
    });
    const groups = groupBy(missing, ({ topic, database }) => `${topic} ${database}`);
    const obstacles = [...groups.values()].flatMap((needs): Obstacle[] => {
      const [first] = needs;
      if (!first) return [];
      const { line, topic, database } = first;
      const privileges = [...new Set(needs.map(({ privilege }) => privilege))].join(', ');
      const problem = `${account} lacks ${privileges} in ${database}.`;
      const remedy = MAY_BE_LEFT_OUT.has(topic) ? ({ kind: 'skip', topic } as const) : undefined;
      return [{ line, problem, advice: 'An administrator can grant that.', remedy }];
    });
    const setting = this.#survey.topics.get('setting');
    // MariaDB has a privilege for each family of variables.
    if (!setting || this.#hasAny([...SETS_GLOBALS, 'CONNECTION ADMIN', 'BINLOG ADMIN'])) return obstacles;
    const problem = `${account} may not change the server's own settings.`;
    return [...obstacles, { line: setting.line, problem, remedy: { kind: 'skip', topic: 'setting' } }];
  }

  /** For a server whose binary log is on, and that does not trust those who create functions. */
  binaryLog(): Obstacle[] {
    const { topics, unsafeFunction } = this.#survey;
    const obstacle = (line: number, topic: Topic, rule: string): Obstacle => ({
      line,
      problem: `The binary log is on, so ${rule}.`,
      advice: TRUST_ADVICE,
      remedy: { kind: 'skip', topic },
    });
    if (this.#hasAny(['SUPER'])) {
      const rule = 'a function must be DETERMINISTIC, NO SQL or READS SQL DATA';
      return unsafeFunction === undefined ? [] : [obstacle(unsafeFunction, 'function', rule)];
    }
    return [...topics.values()]
      .filter(({ topic }) => topic === 'trigger' || topic === 'function')
      .map(({ line, topic }) => obstacle(line, topic, `creating a ${topic} takes the SUPER privilege`));
  }

  size(maxPacket: number): Obstacle[] {
    const { line, bytes } = this.#survey.longest;
    const problem = `The statement has ${formatCount(bytes)} bytes, and max_allowed_packet is ${formatCount(maxPacket)}.`;
    return bytes + 1 < maxPacket ? [] : [{ line, problem, advice: 'Raise that setting, and connect again.' }];
  }
}

/** In the order of the file. `source` is the server that its accounts were dumped from. */
export async function findObstacles(
  session: Session,
  survey: Survey,
  request: RestoreRequest,
  destination: Destination,
  source: Flavor | undefined,
): Promise<{ obstacles: Obstacle[]; maxPacket: number }> {
  // A server that was started without its grant tables refuses to show them, and allows everything.
  const grants = (await unlessRefused(session, 'SHOW GRANTS'))?.map(([line]) => line ?? '');
  const may = grants ? privilegeTest(grants, { mode: session.mode, flavor: session.flavor }) : (): boolean => true;
  const [[account, distrusts, maxPacket] = []] = await session.rows(
    'SELECT CURRENT_USER(), @@log_bin AND NOT @@log_bin_trust_function_creators, @@max_allowed_packet',
  );
  const inspection = new Inspection(session, survey, request, destination, may);
  const obstacles = [
    ...(await inspection.collations()),
    ...(await inspection.gtids()),
    ...inspection.definers(account ?? ''),
    ...inspection.accounts(account ?? '', source),
    ...inspection.privileges(account ?? ''),
    ...(distrusts === '1' ? inspection.binaryLog() : []),
    ...inspection.size(Number(maxPacket)),
  ].sort((a, b) => a.line - b.line);
  return { obstacles, maxPacket: Number(maxPacket) };
}
