import { AppError } from '@shared/base/error';
import { bindParameters, type Parameter } from '@shared/sql/parameters';
import type { SqlMode } from '@shared/sql/quote';
import { type Statement, StatementSplitter } from '@shared/sql/splitter';
import type { Link } from '../../connections/link';
import type { Platform } from '../../core/platform';
import type { ScriptReview } from '../consent';
import { infileFor } from '../local-infile';
import { endsScript, failureOf, readWarnings } from '../outcomes';
import type { Printer } from './printer';
import type { Spool } from './spool';

export interface BatchOptions {
  link: Link;
  platform: Platform;
  database: string | undefined;
  script: Iterable<string> | AsyncIterable<string>;
  parameters: Parameter[];
  printer: Printer;
  /** For a statement that ends in `\G`. */
  verticalPrinter(): Promise<Printer>;
  /** Whether changes to production were agreed to beforehand, can be asked about, or have nobody to ask. */
  consent: 'given' | 'ask' | 'unattended';
  continueOnError: boolean;
  /** Also report how many rows each write affected. */
  verbose: boolean;
  warn(text: string): void;
  signal: AbortSignal;
}

async function* statementsOf(script: BatchOptions['script'], reader: { mode: SqlMode }): AsyncGenerator<Statement> {
  const splitter = new StatementSplitter();
  function* ready(): Generator<Statement> {
    for (;;) {
      splitter.mode = reader.mode;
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
  const { link, parameters, warn, signal } = options;
  const session = await link.openSession({ database: options.database, startup: true });
  let succeeded = true;
  let spooled: Spool | undefined;
  let review: ScriptReview | undefined;

  async function run(statement: Statement, printer: Printer): Promise<void> {
    const { sql: text, line } = statement;
    const sql = parameters.length > 0 ? bindParameters(text, parameters, session.mode) : text;
    let hasRows = false;
    review?.assertCovers(statement);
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
    // Elsewhere, a script on the command line was written to run as it stands.
    if (link.profile.production && !link.profile.readOnly && options.consent !== 'given') {
      const [{ spool }, { ScriptReview }] = await Promise.all([import('./spool'), import('../consent')]);
      spooled = await spool(options.script);
      review = new ScriptReview({ link, session, parameters, signal, platform: options.platform });
      for await (const statement of statementsOf(spooled.read(), review)) await review.add(statement);
      // A job that nobody watches is stopped only for what destroys.
      if ((options.consent === 'ask' || review.destroys) && !(await review.ask())) {
        throw new AppError(
          'not-confirmed',
          'The changes to a production server were not confirmed, so nothing was run.',
          {
            hint: 'Run the command in a terminal and agree, or add --yes.',
          },
        );
      }
    }
    for await (const statement of statementsOf(spooled?.read() ?? options.script, session)) {
      const printer = statement.vertical ? await options.verticalPrinter() : options.printer;
      try {
        await run(statement, printer);
      } catch (thrown) {
        printer.onResult();
        const error = failureOf(thrown, statement.sql, session);
        const { code, message, ...extras } = error;
        const placed = `Line ${statement.line}: ${message}${error.sqlState ? ` (error ${error.errno})` : ''}`;
        if (!options.continueOnError || endsScript(error)) throw new AppError(code, placed, extras);
        warn(`Error: ${placed}`);
        succeeded = false;
      }
    }
    if (session.inTransaction && !link.profile.readOnly)
      warn('The script left a transaction open, so it was rolled back.');
    return succeeded;
  } finally {
    await Promise.all([session.close(), spooled?.close()]);
  }
}
