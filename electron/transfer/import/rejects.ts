import { resolve } from 'node:path';
import { AppError } from '@shared/base/error';
import { type RowFormatter, rowFormatter } from '@shared/transfer/row-formats';
import { cellText, type SourceRow } from '@shared/transfer/source-row';
import { OutputFile } from '../output-file';

/** Where refused rows go: to a CSV file with their line and reason, or, without one, into an error. */
export class Rejects {
  readonly #file: OutputFile | undefined;
  count = 0;
  #formatter: RowFormatter | undefined;

  static async open(path: string | undefined, sourcePath: string): Promise<Rejects> {
    if (path && resolve(path) === resolve(sourcePath)) {
      throw new AppError('same-file', 'The rejected rows would replace the file that is being imported.', {
        hint: 'Choose another name for them.',
      });
    }
    return new Rejects(path ? await OutputFile.create(path) : undefined);
  }

  private constructor(file: OutputFile | undefined) {
    this.#file = file;
  }

  add({ line, cells }: SourceRow, reason: string, fields: readonly string[]): Promise<void> | undefined {
    if (!this.#file) {
      throw new AppError('row-rejected', `Line ${line}: ${reason}`, {
        line,
        hint: 'Correct the row, or import the good rows and keep the rejected ones in a file (--rejects FILE).',
      });
    }
    this.count++;
    const head = this.#formatter ? '' : this.#start(fields);
    return this.#file.write(head + this.#formatter?.row([String(line), reason, ...Array.from(cells, cellText)]));
  }

  #start(fields: readonly string[]): string {
    const columns = ['rejected_line', 'rejected_reason', ...fields].map((name) => ({ name, kind: 'text' as const }));
    this.#formatter = rowFormatter('csv', columns);
    return this.#formatter.head;
  }

  /** The file is written even with no rows in it, so that an older one is not mistaken for this import's. */
  async finish(fields: readonly string[]): Promise<void> {
    if (!this.#formatter) await this.#file?.write(this.#start(fields));
    await this.#file?.commit();
  }

  async discard(): Promise<void> {
    await this.#file?.discard();
  }
}
