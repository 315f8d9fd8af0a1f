import { AppError } from '@shared/base/error';
import { bindParameters, type Parameter } from '@shared/sql/parameters';
import { type Statement, StatementSplitter } from '@shared/sql/splitter';
import type { Link } from '../../connections/link';
import type { Session } from '../../connections/session';
import type { Platform } from '../../core/platform';
import { Consent } from '../consent';
import { infileFor } from '../local-infile';
import { endsScript, failureOf, readWarnings } from '../outcomes';
import type { Printer } from './printer';

export interface BatchOptions {
  link: Link;
  platform: Platform;
  database: string | undefined;
  script: Iterable<string> | AsyncIterable<string>;
  parameters: Parameter[];
  printer: Printer;
  continueOnError: boolean;
  /** Also report how many rows each write affected. */
  verbose: boolean;
  warn(text: string): void;
  signal: AbortSignal;
}

async function* statementsOf(script: BatchOptions['script'], session: Session): AsyncGenerator<Statement> {
  const splitter = new StatementSplitter();
  function* ready(): Generator<Statement> {
    for (;;) {
      splitter.mode = session.mode;
      const statement = splitter.next();
      if (!statement) return;
      yield statement;
    }
  }
  for await (const chunk of script) {
    splitter.push(chunk);
    yield* ready();
  }
  splitter.end();
  yield* ready();
}

/** Runs a script for the command line, printing as it goes. Resolves to whether every statement succeeded. */
export async function runBatch(options: BatchOptions): Promise<boolean> {
  const { link, printer, parameters, warn, signal } = options;
  const consent = new Consent(link, options.platform);
  const session = await link.openSession({ database: options.database });
  let succeeded = true;

  async function run({ sql: text, line }: Statement): Promise<void> {
    const sql = parameters.length > 0 ? bindParameters(text, parameters, session.mode) : text;
    let hasRows = false;
    await consent.require(sql, session);
    const { affectedRows, warningCount } = await session.stream(sql, {
      onColumns(columns): void {
        hasRows = true;
        printer.onColumns(columns);
      },
      onRow: printer.onRow.bind(printer),
      onPause: () => printer.onPause(),
      onResult: () => printer.onResult(),
      infile: infileFor(sql, session, process.cwd()),
      signal,
    });
    if (options.verbose && !hasRows)
      warn(`Line ${line}: ${affectedRows} ${affectedRows === 1 ? 'row' : 'rows'} affected.`);
    for (const { level, code, message } of warningCount > 0 ? await readWarnings(session) : []) {
      warn(`${level} ${code} on line ${line}: ${message}`);
    }
  }

  try {
    for await (const statement of statementsOf(options.script, session)) {
      try {
        await run(statement);
      } catch (thrown) {
        printer.onResult();
        const error = failureOf(thrown, statement.sql, session);
        const { code, message, ...extras } = error;
        const placed = `Line ${statement.line}: ${message}${error.sqlState ? ` (error ${error.errno})` : ''}`;
        if (!options.continueOnError || endsScript(error) || code === 'not-confirmed')
          throw new AppError(code, placed, extras);
        warn(`Error: ${placed}`);
        succeeded = false;
      }
    }
    if (session.inTransaction && !link.profile.readOnly)
      warn('The script left a transaction open, so it was rolled back.');
    return succeeded;
  } finally {
    await session.close();
  }
}
