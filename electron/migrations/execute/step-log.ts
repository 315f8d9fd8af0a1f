import type { Direction } from '@shared/base/direction';
import { toText } from '@shared/php/bytes';
import type { StepReport } from '@shared/projects/model';

const MAX_KEPT_BYTES = 16 * 1024 * 1024;
const MAX_REMARKS = 50;
const MAX_OUTPUT = 20_000;

export interface StatementListener {
  onSend?(sql: string): void;
  onDone?(): void;
}

/** Gathers what one migration does, within bounds. */
export class StepLog {
  readonly report: StepReport;
  /** The statement under way, or the one that failed. */
  current: string | undefined;
  /** The line of PHP that is running. */
  line: () => number | undefined = () => undefined;
  readonly #listener: StatementListener;
  #keptBytes = 0;

  constructor(
    file: { id: string; name: string; seeder?: boolean },
    direction: Direction,
    listener: StatementListener = {},
  ) {
    const { id, name, seeder } = file;
    this.report = {
      id,
      name,
      direction,
      outcome: 'not-run',
      statements: [],
      omitted: 0,
      warnings: [],
      uncertain: [],
      output: '',
      ...(seeder && { seeder }),
    };
    this.#listener = listener;
  }

  get count(): number {
    return this.report.statements.length + this.report.omitted;
  }

  sending(bytes: string): void {
    this.current = toText(bytes);
    this.#listener.onSend?.(this.current);
  }

  sent(): void {
    const sql = this.current ?? '';
    this.current = undefined;
    this.#keptBytes += sql.length + 100;
    if (this.#keptBytes > MAX_KEPT_BYTES) this.report.omitted++;
    else this.report.statements.push(sql);
    this.#listener.onDone?.();
  }

  remark(list: 'warnings' | 'uncertain', message: string): void {
    const line = this.line();
    const remark = line ? `Line ${line}: ${message}` : message;
    if (this.report[list].length < MAX_REMARKS && !this.report[list].includes(remark)) this.report[list].push(remark);
  }

  print(text: string): void {
    if (this.report.output.length < MAX_OUTPUT) this.report.output += text.slice(0, MAX_OUTPUT);
  }
}
