import { AppError, toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { schemaChanged } from '@shared/contract/app';
import type { CopyRequest } from '@shared/contract/transfer';
import { has } from '@shared/sql/capabilities';
import { isLike } from '@shared/sql/flavor';
import { quoteId } from '@shared/sql/quote';
import { sameTableName } from '@shared/sql/table-names';
import { stagedDefinition } from '@shared/transfer/definitions';
import { comment, LOADING_SETUP } from '@shared/transfer/dump-format';
import type { CopyResult } from '@shared/transfer/results';
import { TRANSLATE_HINT } from '@shared/transfer/translate/translator';
import type { App } from '../../connections/app';
import type { Link } from '../../connections/link';
import { isRefusal } from '../../connections/refusals';
import type { Session } from '../../connections/session';
import { requireConsent } from '../consent';
import { createDatabase, createDatabaseSql } from '../create-database';
import { type Job, withOutcome } from '../job';
import { withStaging } from '../staging';
import { alreadyThere, assertRollsBack, insertChecked, type Occupant } from './copy-target';
import { objectScript, planCounts, rowProgress } from './dump-database';
import { dropStatement } from './dump-objects';
import { type DumpPlan, type DumpSelection, type DumpTable, previewPlan, withDumpPlan } from './dump-plan';
import { streamInserts } from './insert-encoder';

const UNTOUCHED = 'No table of the target was changed.';

/** The source's accounts may not exist on the target, so the account that copies owns the objects. */
function selectionOf({ from, tables, contents }: CopyRequest): DumpSelection {
  return { database: from.database, tables, contents, keepDefiners: false };
}

async function linksOf(app: App, { from, to }: CopyRequest): Promise<[source: Link, target: Link]> {
  const [source, target] = [await app.connections.link(from.connectionId), await app.connections.link(to.connectionId)];
  const address = ({ profile }: Link): string =>
    JSON.stringify([profile.host, profile.port, profile.socketPath, profile.ssh?.host]);
  if (sameTableName(target.flavor, from.database, to.database) && address(source) === address(target)) {
    throw new AppError('same-database', 'The source and the target are the same database.', {
      hint: 'Choose another target.',
    });
  }
  return [source, target];
}

/** Makes a plan fit the target, and says how. */
type Adapt = (plan: DumpPlan) => { plan: DumpPlan; listing: string[] };

/** Rows alone need no translating. */
async function adapterFor(target: Link, request: CopyRequest, signal: AbortSignal): Promise<Adapt> {
  if (!request.translate || request.contents === 'data') return (plan) => ({ plan, listing: [] });
  const { PlanTranslator } = await import('./translated-plan');
  const translator = await target.withSession({ signal }, (session) => PlanTranslator.for(session));
  return (plan) => translator.translate(plan, request.createDatabase === true);
}

function refuseToReplace(occupants: readonly Occupant[], { to }: CopyRequest): AppError {
  const names =
    occupants
      .slice(0, 8)
      .map(({ name }) => name)
      .join(', ') + (occupants.length > 8 ? ' and more' : '');
  return new AppError('target-exists', `${to.database} already has ${names}.`, {
    hint: 'Replace them (--replace), or add the rows to the existing tables (--data-only).',
  });
}

export async function copyScript(app: App, request: CopyRequest, signal: AbortSignal): Promise<string> {
  const { to, contents } = request;
  const [source, target] = await linksOf(app, request);
  const adapt = await adapterFor(target, request, signal);
  const { plan, listing } = adapt(await previewPlan(source, selectionOf(request), signal));
  const occupants =
    contents === 'data'
      ? []
      : await target.withSession({ signal }, (session) => alreadyThere(session, to.database, plan));
  if (occupants.length > 0 && !request.replace) throw refuseToReplace(occupants, request);
  const rows = ({ name, columns, estimate }: DumpTable): string =>
    columns.length > 0 ? comment(`INSERT INTO ${quoteId(name)}: about ${countOf(estimate, 'row')}`) : '';
  return [
    ...[...listing, ...plan.notes].map(comment),
    request.createDatabase ? `${createDatabaseSql(to.database, plan.collation)};\n` : '',
    ...occupants.map((occupant) => `${dropStatement(occupant)};\n`),
    ...plan.sequences.map((sequence) => objectScript(sequence, false)),
    ...plan.tables.map((table) => (contents === 'data' ? '' : `\n${table.create};\n`) + rows(table)),
    ...plan.objects.map((object) => objectScript(object, false)),
  ]
    .join('')
    .trim();
}

/** One copy. `outcome` always says what a failure at this moment would leave behind. */
class Copy {
  readonly #app: App;
  readonly #request: CopyRequest;
  readonly #source: Link;
  readonly #job: Job;
  readonly #adapt: Adapt;
  outcome = UNTOUCHED;
  #rows = 0;

  constructor(app: App, request: CopyRequest, source: Link, adapt: Adapt, job: Job) {
    this.#adapt = adapt;
    this.#app = app;
    this.#request = request;
    this.#source = source;
    this.#job = job;
  }

  /** Into existing tables, in one transaction. */
  async addRows(target: Session): Promise<CopyResult> {
    const plan = await this.#read(target, async ({ tables }) => {
      await assertRollsBack(target, tables);
      await target.run('START TRANSACTION');
      return tables.map(({ name }) => name);
    });
    this.outcome = 'The rows were being committed: check whether the target has all of them or none.';
    await target.run('COMMIT');
    return { ...planCounts(plan), rows: this.#rows };
  }

  /** Fills every table under a staging name; only then is anything on the target dropped or renamed. */
  async createTables(
    target: Session,
    expected: DumpPlan,
    stagingName: () => string,
    beforeSwap: () => void,
  ): Promise<CopyResult> {
    const staged: string[] = [];
    const constraints: string[] = [];
    // Asked before the source is locked, so that its writers do not wait for the answer.
    const occupants = await alreadyThere(target, this.#request.to.database, expected);
    await this.#confirmReplacing(occupants);
    // Between equal definitions a note can only be a generated column rounding, as it did in the source.
    await target.run('SET sql_notes = 0');
    const plan = await this.#read(target, async (found) => {
      const present = await alreadyThere(target, this.#request.to.database, found);
      if (JSON.stringify(present) !== JSON.stringify(occupants)) {
        throw new AppError('schema-changed', 'The source or the target gained or lost an object as the copy began.', {
          hint: 'Copy again.',
        });
      }
      for (const { create } of found.sequences) {
        await target.run(create.replace('CREATE SEQUENCE', '$& IF NOT EXISTS'));
        this.outcome = `${UNTOUCHED} Its new sequences remain.`;
      }
      for (const table of found.tables) {
        const [first, second] = [stagingName(), stagingName()];
        const definition = stagedDefinition(table.create, first, has(target.flavor, 'databaseWideCheckNames'));
        // An account that may not rename learns so now, and not after the old tables have been dropped.
        await target.batch([definition.create, `RENAME TABLE ${first} TO ${second}`]);
        staged.push(second);
        if (definition.constraints.length > 0)
          constraints.push(`ALTER TABLE ${quoteId(table.name)} ADD ${definition.constraints.join(', ADD ')}`);
      }
      return staged;
    });

    beforeSwap();
    this.outcome = occupants.length > 0 ? 'The tables to be replaced may have been dropped; copy again.' : this.outcome;
    const renames = plan.tables.map(({ name }, index) => `${staged[index]} TO ${quoteId(name)}`);
    await target.batch([
      ...occupants.map(dropStatement),
      ...(renames.length > 0 ? [`RENAME TABLE ${renames.join(', ')}`] : []),
    ]);
    this.outcome =
      'The tables and their rows were copied, but not all of their constraints, and none of the other objects.';
    await target.batch(constraints);
    for (const { kind, name, setup, create, after } of [...plan.sequences, ...plan.objects]) {
      this.outcome = `The tables were copied, but not the ${kind.toLowerCase()} ${name} or the objects after it.`;
      const statements = [
        setup,
        kind === 'SEQUENCE' ? create.replace('CREATE SEQUENCE', '$& IF NOT EXISTS') : create,
        after,
      ];
      for (const sql of statements) if (sql) await target.run(sql);
    }
    return { ...planCounts(plan), rows: this.#rows };
  }

  async #confirmReplacing(occupants: readonly Occupant[]): Promise<void> {
    if (occupants.length === 0) return;
    if (!this.#request.replace) throw refuseToReplace(occupants, this.#request);
    await requireConsent(this.#app, {
      title: `Replace ${countOf(occupants.length, 'object')} in ${this.#request.to.database}?`,
      message: 'They are dropped, with their rows and triggers, once the copy of every table is whole.',
      detail: occupants.map((occupant) => `${dropStatement(occupant)};`).join('\n'),
      confirmLabel: 'Replace',
    });
  }

  /** `prepare` gives the name to insert into for each table. The source reads ahead by one statement. */
  #read(target: Session, prepare: (plan: DumpPlan) => Promise<string[]>): Promise<DumpPlan> {
    return withDumpPlan(this.#source, selectionOf(this.#request), this.#job.signal, async (session, read, finished) => {
      const { plan } = this.#adapt(read);
      await target.run(LOADING_SETUP);
      const names = await prepare(plan);
      const progress = rowProgress([plan], 'Copying', this.#job);
      for (const [index, table] of plan.tables.entries()) {
        let writing: Promise<void> = Promise.resolve();
        const before = this.#rows;
        this.#rows += await streamInserts(session, table, names[index] ?? '', (statement, done, release) => {
          const previous = writing;
          writing = previous
            .then(() => insertChecked(target, table, statement, this.#request.contents !== 'data'))
            .then(release);
          // Its failure is taken up by the next statement, or below.
          writing.catch(() => undefined);
          progress(table.name, before + done);
          return previous;
        });
        await writing;
        await finished(table.name);
      }
      return plan;
    });
  }
}

export async function copyDatabase(app: App, request: CopyRequest, job: Job): Promise<CopyResult> {
  const { connectionId, database } = request.to;
  const [source, target] = await linksOf(app, request);
  target.assertWritable();
  const adapt = await adapterFor(target, request, job.signal);
  const { plan: expected, listing } = adapt(await previewPlan(source, selectionOf(request), job.signal));
  if (listing.length > 0) job.announce?.(listing.join('\n'));
  await target.confirmDestructive(database);
  const copy = new Copy(app, request, source, adapt, job);
  // Once the swap begins, finishing does less harm than stopping.
  const untilSwap = new AbortController();
  const abort = (): void => untilSwap.abort();
  const beforeSwap = (): void => {
    job.signal.throwIfAborted();
    job.signal.removeEventListener('abort', abort);
  };
  job.signal.addEventListener('abort', abort);
  const place = { database, signal: untilSwap.signal, dataDir: app.platform.dataDir };
  try {
    if (request.createDatabase) await createDatabase(target, database, expected.collation);
    if (request.contents === 'data') return await target.withSession(place, (session) => copy.addRows(session));
    return await withStaging(target, place, (session, stagingName) =>
      copy.createTables(session, expected, stagingName, beforeSwap),
    );
  } catch (error) {
    const { code, message, ...extras } = toErrorInfo(error);
    const isForeign = !request.translate && request.contents !== 'data' && !isLike(target.flavor, source.flavor.vendor);
    const hint = extras.hint ?? (isForeign && isRefusal(error) ? TRANSLATE_HINT : undefined);
    throw withOutcome(new AppError(code, message, { ...extras, hint }), copy.outcome, copy.outcome !== UNTOUCHED);
  } finally {
    job.signal.removeEventListener('abort', abort);
    app.emit(schemaChanged, request.createDatabase ? { connectionId } : { connectionId, database });
  }
}
