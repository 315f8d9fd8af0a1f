import type { Passage } from '@renderer/panels/sql-editor';
import type { ErrorInfo } from '@shared/base/error';
import type { RunEvent } from '@shared/contract/query';
import type { Cell } from '@shared/rows/cell';
import type { Parameter } from '@shared/sql/parameters';

type EventOf<Kind> = Omit<Extract<RunEvent, { kind: Kind }>, 'kind'>;

export interface LoggedStatement {
  passage: Passage;
  /** It ended in `\G`. */
  vertical?: boolean;
  results: ResultSet[];
  outcome?: EventOf<'done'>;
}

export interface ResultSet extends EventOf<'columns'> {
  /** Never the same for two results. */
  id: number;
  connectionId: string;
  statement: LoggedStatement;
  rows: Cell[][];
  status: 'reading' | 'waiting' | 'complete' | 'cut';
  /** The time until the server was first held. */
  heldMs?: number;
  /** It was cut because the run had sent all that the window may hold. */
  full?: boolean;
}

let lastResultId = 0;

/** What one run has reported so far. It changes in place, because copying its rows for each message would be slow. */
export class Run {
  readonly connectionId: string;
  readonly passage: Passage;
  readonly parameters: Parameter[];
  readonly log: LoggedStatement[] = [];
  readonly results: ResultSet[] = [];
  finished = false;
  stoppedEarly = false;
  declined = false;
  /** A failure of the run as a whole, such as no connection. */
  error: ErrorInfo | undefined;

  constructor(connectionId: string, passage: Passage, parameters: Parameter[]) {
    this.connectionId = connectionId;
    this.passage = passage;
    this.parameters = parameters;
  }

  /** The server is at work. A result that waits for the user does not count. */
  get busy(): boolean {
    return !this.finished && this.results.at(-1)?.status !== 'waiting';
  }

  get failures(): LoggedStatement[] {
    return this.log.filter(({ outcome }) => outcome?.error);
  }

  apply(event: RunEvent): void {
    const [statement, result] = [this.log.at(-1), this.results.at(-1)];
    if (event.kind === 'statement') {
      const { text, start } = this.passage;
      this.log.push({
        passage: { text: text.slice(event.start, event.end), start: start + event.start, delimiter: ';' },
        vertical: event.vertical,
        results: [],
      });
    } else if (event.kind === 'done' && statement) statement.outcome = event;
    else if (event.kind === 'columns' && statement) {
      const added: ResultSet = {
        ...event,
        id: ++lastResultId,
        connectionId: this.connectionId,
        statement,
        rows: [],
        status: 'reading',
      };
      statement.results.push(added);
      this.results.push(added);
    } else if (event.kind === 'rows') for (const row of event.rows) result?.rows.push(row);
    else if (event.kind === 'waiting' && result) Object.assign(result, { status: 'waiting', heldMs: event.ms });
    else if (event.kind === 'result-end' && result)
      Object.assign(result, { status: event.cut ? 'cut' : 'complete', full: event.full });
  }

  finish(error?: ErrorInfo): void {
    this.finished = true;
    this.error = error;
    for (const result of this.results) if (result.status !== 'complete') result.status = 'cut';
  }
}
