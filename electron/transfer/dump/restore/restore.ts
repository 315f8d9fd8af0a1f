import { AppError, toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { schemaChanged } from '@shared/contract/app';
import type { RestoreRequest, RestoreResult } from '@shared/contract/transfer';
import { isLike } from '@shared/sql/flavor';
import { DUMP_TITLE, dumpedFrom } from '@shared/transfer/dump-format';
import { TRANSLATE_HINT } from '@shared/transfer/translate/translator';
import type { App } from '../../../connections/app';
import type { Link } from '../../../connections/link';
import { readDatabases } from '../../../explorer/listing';
import { createDatabase } from '../../create-database';
import { type Job, withOutcome } from '../../job';
import { type DumpText, isCutShort, openDump, readable } from '../dump-text';
import { agreeOnDestination } from './destination';
import { GENERAL_HINT } from './failure';
import { findObstacles } from './obstacles';
import { agreeOnRemedies, agreeOnTranslation } from './remedies';
import { type Agreement, Run } from './run';
import { Survey, surveyDump } from './survey';
import { findTablesInTheWay } from './tables-in-the-way';

const UNKNOWN_COLLATION = 1273;

async function refuseIfCutShort(dump: DumpText, { path, allowIncomplete }: RestoreRequest, job: Job): Promise<void> {
  if (allowIncomplete || !(await isCutShort(dump, job))) return;
  const message = `${path} lacks the "Dump completed" line that ends such a dump, so it was cut short or edited.`;
  throw new AppError('dump-cut-short', message, {
    hint: 'Make the dump again. If it was edited and is whole, load it without its closing line (--allow-incomplete).',
  });
}

function needsTranslating({ flavor }: Link, { head }: DumpText, { translate }: RestoreRequest): boolean {
  return !translate && !isLike(flavor, dumpedFrom(head)?.vendor ?? flavor.vendor);
}

/** Reads the file and asks every question. No session is held while the user thinks. */
async function agreeOn(app: App, link: Link, dump: DumpText, request: RestoreRequest, job: Job): Promise<Agreement> {
  const { database: chosen, createDatabase: isNew } = request;
  const place = { database: isNew ? undefined : chosen, signal: job.signal };
  const { mode, existing } = await link.withSession(place, async (session) => ({
    mode: session.mode,
    // A server may keep the list from those who are not administrators.
    existing: await readDatabases(session).catch(() => []),
  }));
  const survey = new Survey(link.flavor, mode, request);
  await surveyDump(dump, survey, job);
  const head = readable(dump.head.slice(0, 1000));
  const hasTables = (database: string): Promise<boolean> =>
    link.withSession(place, async (session) => {
      const sql = `SELECT 1 FROM information_schema.TABLES WHERE TABLE_SCHEMA = ${session.quote(database)} LIMIT 1`;
      return (await session.rows(sql)).length > 0;
    });
  const destination = await agreeOnDestination(app, survey, { rule: link.flavor, request, head, existing, hasTables });
  // Accounts that somebody wrote into another program's dump may well suit both vendors.
  const accountsFrom = request.translate || head.includes(DUMP_TITLE) ? dumpedFrom(dump.head) : undefined;
  const { obstacles, maxPacket, inTheWay } = await link.withSession(place, async (session) => {
    const found = await findObstacles(session, survey, request, destination, accountsFrom);
    const inTheWay = await findTablesInTheWay(session, survey.replaced, request, destination, found.obstacles);
    return { ...found, obstacles: [...found.obstacles, ...inTheWay.obstacles], inTheWay };
  });
  const adjustments = await agreeOnRemedies(app, obstacles, request, needsTranslating(link, dump, request));
  adjustments.notes.push(...inTheWay.notes);
  if (survey.translator) adjustments.notes.push(...(await agreeOnTranslation(app, survey.translator, obstacles, job)));
  await link.confirmDestructive(chosen ?? link.profile.name);
  for (const { name, roles } of destination.others) {
    if (roles.size > 1 || !roles.has('reads')) await link.confirmDestructive(name);
  }
  return { chosen, survey, maxPacket, earlyDrops: inTheWay.earlyDrops, ...destination, ...adjustments };
}

function notesOn({ convertedFrom }: DumpText, { chosen, redirected, others, notes }: Agreement): string[] {
  return [
    ...(convertedFrom ? [`The file was read as ${convertedFrom} (--encoding changes that).`] : []),
    ...(redirected && redirected !== chosen ? [`${chosen} took the place of ${redirected}.`] : []),
    ...others.map(({ name, roles }) => `The file ${roles.has('enters') ? 'chose' : 'named'} the database ${name}.`),
    ...notes,
  ];
}

/** A database that it creates has `collation`, if the server knows that. */
export async function restoreFile(
  app: App,
  request: RestoreRequest,
  job: Job,
  collation?: string,
): Promise<RestoreResult> {
  const { connectionId, database, path } = request;
  const dump = await openDump(path, request.encoding);
  if (!dump.head.trim()) throw new AppError('empty-file', `${path} is empty.`, { hint: 'Make the dump again.' });
  const link = await app.connections.link(connectionId);
  let started: Run | undefined;
  try {
    link.assertWritable();
    await refuseIfCutShort(dump, request, job);
    const agreed = await agreeOn(app, link, dump, request, job);
    if (database && request.createDatabase) {
      await createDatabase(link, database, collation).catch((error: unknown) => {
        if (toErrorInfo(error).errno !== UNKNOWN_COLLATION) throw error;
        return createDatabase(link, database);
      });
    }
    return await link.withSession({ database, signal: job.signal }, async (session) => {
      started = new Run(link, session, request, agreed, job);
      await started.send(dump);
      return { statements: started.statements, notes: [...notesOn(dump, agreed), ...started.notes] };
    });
  } catch (error) {
    const count = started?.statements ?? 0;
    const done = `${countOf(count, 'statement')} had run, and only an open transaction is rolled back.`;
    const { code, message, ...extras } = toErrorInfo(error);
    const isForeign = extras.hint === GENERAL_HINT && needsTranslating(link, dump, request);
    const failure = isForeign ? new AppError(code, message, { ...extras, hint: TRANSLATE_HINT }) : error;
    throw withOutcome(failure, count > 0 ? done : 'Nothing was restored.', count > 0);
  } finally {
    if (started?.statements) app.emit(schemaChanged, { connectionId });
  }
}
