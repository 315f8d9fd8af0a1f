import { AppError, cancelledError } from '@shared/base/error';
import type { RestoreRequest } from '@shared/contract/transfer';
import { describeSeries } from '@shared/sql/flavor';
import type { Topic } from '@shared/transfer/restore/dump-statement';
import { describeMappings, TRANSLATE_HINT, type Translator } from '@shared/transfer/translate/translator';
import type { App } from '../../../connections/app';
import { requireConsent } from '../../consent';
import type { Job } from '../../job';
import { readable } from '../dump-text';
import type { Obstacle, Remedy } from './obstacles';

/** How the file is changed on its way to the server. */
export interface Adjustments {
  collations: Map<string, string>;
  skipped: Set<Topic>;
  keepDefiners: boolean;
  notes: string[];
}

const SKIP_FLAGS: Partial<Record<Topic, string>> = { gtid: '--skip-gtid', account: '--skip-accounts' };

const LEFT_OUT: Partial<Record<Topic, string>> = {
  gtid: 'the GTID and SQL_LOG_BIN lines, which only a new replica needs',
  lock: 'LOCK TABLES and DISABLE KEYS, which only speed the load up',
  setting: 'SET GLOBAL',
  account: 'the accounts and their grants',
};

function offerOf(remedy: Remedy): { offer: string; done: string; flag: string } {
  if (remedy.kind === 'definers') {
    const done = 'The DEFINER clauses were removed, so this account owns the objects.';
    return { offer: 'let this account own the objects', done, flag: '--skip-definers' };
  }
  if (remedy.kind === 'collation') {
    const { from, to } = remedy;
    const done = `${to} took the place of ${from}, so some text may sort or compare differently.`;
    return { offer: `use the nearest that it has, ${to}`, done, flag: '--map-collations' };
  }
  const what = LEFT_OUT[remedy.topic] ?? `the file's ${remedy.topic}s`;
  const flag = SKIP_FLAGS[remedy.topic] ?? '--skip-denied';
  return { offer: `leave out ${what}`, done: `Left out: ${what}.`, flag };
}

function isAgreed({ remedy, translates }: Obstacle, { mapCollations, skipDenied, translate }: RestoreRequest): boolean {
  if (translates && translate) return true;
  if (remedy?.kind === 'collation') return mapCollations === true;
  return remedy?.kind === 'skip' && remedy.topic !== 'gtid' && skipDenied === true;
}

function describe({ line, problem, advice, remedy }: Obstacle, withFlags: boolean): string {
  const { offer, flag } = remedy ? offerOf(remedy) : {};
  const remedyText = offer && `${advice ? 'Or you' : 'You'} can ${offer}${withFlags ? ` (${flag})` : ''}.`;
  return [`Line ${line}: ${problem}`, advice, remedyText].filter(Boolean).join(' ');
}

/** Offers the remedies that the request has not already asked for. Throws if something has none. */
export async function agreeOnRemedies(
  app: App,
  obstacles: readonly Obstacle[],
  request: RestoreRequest,
  needsTranslating: boolean,
): Promise<Adjustments> {
  const open = obstacles.filter((obstacle) => !isAgreed(obstacle, request));
  const list = open.map((obstacle) => describe(obstacle, app.platform.kind === 'cli')).join('\n');
  const title = 'The file would fail part of the way through';
  const stuck = open.find(({ remedy }) => !remedy);
  if (stuck) {
    throw new AppError('restore-obstacles', `${title}.\n${list}`, {
      line: stuck.line,
      hint: needsTranslating ? TRANSLATE_HINT : 'Put that right, then restore again.',
    });
  }
  if (open.length > 0) {
    const flags = new Set(open.flatMap(({ remedy }) => (remedy ? offerOf(remedy).flag : [])));
    const agreed = await app.platform.ask({
      kind: 'confirm',
      title,
      message: list,
      confirmLabel: 'Restore with these changes',
      danger: true,
      flags: `Add ${[...flags].join(' ')} to restore with these changes${needsTranslating ? ', or --translate to have the definitions translated too' : ''}.`,
      beyondYes: true,
    });
    if (!agreed) throw cancelledError();
  }

  const remedies = obstacles.flatMap(({ remedy }) => remedy ?? []);
  return {
    collations: new Map([
      ...Object.entries(request.collations ?? {}),
      ...remedies.flatMap((each) => (each.kind === 'collation' ? [[each.from, each.to] as const] : [])),
    ]),
    skipped: new Set([
      ...(request.skipGtid ? (['gtid'] as const) : []),
      ...remedies.flatMap((each) => (each.kind === 'skip' ? each.topic : [])),
    ]),
    keepDefiners: request.keepDefiners && !remedies.some(({ kind }) => kind === 'definers'),
    notes: [...new Set(remedies.map((remedy) => offerOf(remedy).done))],
  };
}

/** Lists every mapping before anything runs. Gives those that are still to be noted afterwards. */
export async function agreeOnTranslation(
  app: App,
  translator: Translator,
  obstacles: readonly Obstacle[],
  job: Job,
): Promise<string[]> {
  const own = translator.mappings.map(readable);
  for (const { remedy, translates } of obstacles) {
    if (remedy?.kind === 'collation') translator.mappedCollation(remedy.from, remedy.to, '');
    else if (remedy && translates) translator.mapped(offerOf(remedy).done.slice(0, -1), '');
  }
  const mappings = translator.mappings.map(readable);
  if (job.announce) job.announce(describeMappings(mappings, translator.target).join('\n'));
  else if (mappings.length > 0) {
    await requireConsent(app, {
      title: `Translate the file for ${describeSeries(translator.target)}?`,
      message: mappings.map((mapping) => `• ${mapping}`).join('\n'),
      confirmLabel: 'Restore with these changes',
    });
  }
  return job.announce ? [] : own;
}
