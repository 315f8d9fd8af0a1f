import { countOf } from '@shared/base/format';
import type { DumpStatement } from '@shared/transfer/restore/dump-statement';
import { ROW_STATEMENT } from '@shared/transfer/restore/statement-tokens';
import type { Result, Session } from '../../../connections/session';
import { failureAt } from './failure';
import type { Lanes } from './lanes';

export interface Outgoing {
  statement: DumpStatement;
  line: number;
  /** As it goes to the server. */
  sql: string;
}

const MOST_WARNINGS = 5;
const FIRST_WARNING = 'SHOW WARNINGS LIMIT 1';
const REQUEST_BYTES = 1024 * 1024;
const REQUEST_STATEMENTS = 1000;
/** A smaller INSERT is not worth a round trip of its own. */
const LANE_BYTES = 256 * 1024;

function bytesOf({ sql }: Outgoing): Buffer {
  return Buffer.from(sql, 'latin1');
}

/**
 * Takes statements in order and runs them in few requests, one of which is under way while the next is gathered.
 * The server stops a request at its first failure, and no request follows one that failed.
 */
export class Sender {
  statements = 0;
  readonly #session: Session;
  readonly #lanes: Lanes;
  readonly #requestBytes: number;
  readonly #warnings: { line: number; note: string }[] = [];
  #warned = 0;
  #mayHaveMoved = true;
  #gathered: Outgoing[] = [];
  #gatheredBytes = 0;
  #underWay: Promise<void> = Promise.resolve();
  #failure: { line: number; error: unknown } | undefined;

  constructor(session: Session, lanes: Lanes, maxPacket: number) {
    this.#session = session;
    this.#lanes = lanes;
    this.#requestBytes = Math.min(REQUEST_BYTES, maxPacket / 2);
  }

  get notes(): string[] {
    const more = this.#warned - MOST_WARNINGS;
    return [
      ...this.#warnings.toSorted((a, b) => a.line - b.line).map(({ note }) => note),
      ...(more > 0 ? [`${countOf(more, 'more statement')} gave warnings.`] : []),
    ];
  }

  /** For a statement that gives one result. */
  async add(outgoing: Outgoing): Promise<void> {
    const bytes = outgoing.sql.length + FIRST_WARNING.length + 4;
    if (this.#gatheredBytes + bytes > this.#requestBytes || this.#gathered.length >= REQUEST_STATEMENTS)
      await this.#dispatch();
    this.#gathered.push(outgoing);
    this.#gatheredBytes += bytes;
  }

  /** For rows that may go in on any connection, at the same time as those before them. */
  async addIndependent(outgoing: Outgoing): Promise<void> {
    if (outgoing.sql.length < LANE_BYTES && (!this.#lanes.busy || this.#gathered.length > 0)) return this.add(outgoing);
    await this.#dispatch();
    await this.#underWay;
    this.#throwIfFailed();
    if (this.#mayHaveMoved) await this.#lanes.locate();
    this.#mayHaveMoved = false;
    await this.#lanes.start(async (ready) => {
      try {
        const session = await ready;
        if (!this.#failure) await this.#sendOne(session, outgoing);
      } catch (error) {
        this.#failed(outgoing, error);
      }
    });
  }

  /** Resolves once everything so far has run. */
  async flush(): Promise<void> {
    await this.#dispatch();
    await this.#settled();
  }

  /** In a request of its own, after `flush`. Unlike the others, its failure leaves the sender usable. */
  async runAlone(outgoing: Outgoing): Promise<void> {
    await this.#sendOne(this.#session, outgoing).catch((error: unknown) => {
      throw failureAt(error, outgoing);
    });
  }

  async #settled(): Promise<void> {
    await this.#underWay;
    await this.#lanes.settled();
    this.#throwIfFailed();
  }

  #throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  #failed(outgoing: Outgoing, error: unknown): void {
    const { line } = outgoing;
    if (!this.#failure || line < this.#failure.line) this.#failure = { line, error: failureAt(error, outgoing) };
  }

  async #dispatch(): Promise<void> {
    const request = this.#gathered;
    const [first, second] = request;
    if (!first) return;
    this.#gathered = [];
    this.#gatheredBytes = 0;
    await this.#settled();
    this.#underWay = second
      ? this.#sendTogether(request)
      : this.#sendOne(this.#session, first).catch((error: unknown) => this.#failed(first, error));
  }

  async #sendOne(session: Session, outgoing: Outgoing): Promise<void> {
    const { warningCount } = await session.run(bytesOf(outgoing));
    const isWorthAsking = warningCount > 0 && this.#wantsWarning(outgoing);
    const shown = isWorthAsking ? await session.query(FIRST_WARNING).catch(() => undefined) : undefined;
    this.#ran(outgoing, warningCount, shown);
  }

  /** The next statement would clear an INSERT's warnings, so each is followed by a request for them. */
  async #sendTogether(request: readonly Outgoing[]): Promise<void> {
    const asks = request.map((outgoing) => this.#wantsWarning(outgoing));
    const texts = request.flatMap((outgoing, at) =>
      asks[at] ? [bytesOf(outgoing), FIRST_WARNING] : bytesOf(outgoing),
    );
    const results: Result[] = [];
    const failure = await this.#session.together(texts, results).then(
      () => undefined,
      (error: unknown) => ({ error }),
    );
    let next = 0;
    for (const [at, outgoing] of request.entries()) {
      const result = results[next++];
      if (!result) return this.#failed(outgoing, failure?.error ?? new Error('The server gave no answer to it.'));
      this.#ran(outgoing, result.warningCount, asks[at] ? results[next++] : undefined);
    }
    // What looked like one stored program was followed by more.
    if (failure) this.#failed(request.at(-1) as Outgoing, failure.error);
  }

  #wantsWarning({ sql }: Outgoing): boolean {
    return this.#warned < MOST_WARNINGS && ROW_STATEMENT.test(sql);
  }

  #ran({ statement, sql, line }: Outgoing, warningCount: number, shown: Result | undefined): void {
    this.statements++;
    if (statement.verb === 'USE') this.#mayHaveMoved = true;
    if (warningCount === 0 || !ROW_STATEMENT.test(sql) || ++this.#warned > MOST_WARNINGS) return;
    const warning = shown?.rows[0]?.[2];
    const note = `Line ${line} gave ${countOf(warningCount, 'warning')}${warning ? `: ${warning}` : ''}.`;
    this.#warnings.push({ line, note });
  }
}
