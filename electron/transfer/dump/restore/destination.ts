import { AppError, cancelledError } from '@shared/base/error';
import { SYSTEM_DATABASES } from '@shared/contract/explorer';
import type { RestoreRequest } from '@shared/contract/transfer';
import { type NameRule, sameTableName } from '@shared/sql/table-names';
import type { App } from '../../../connections/app';
import type { NamedDatabase, Survey } from './survey';

/** Where a file's statements go. */
export interface Destination {
  /** The file's USE and its statements on whole databases are passed over. */
  ignoresUse: boolean;
  /** The database whose name gives way to the chosen one's. */
  redirected?: string;
  /** Those besides the chosen one that the file has been allowed to name. */
  others: NamedDatabase[];
}

/** They describe the server, and hold nothing that a file could change. */
const VIEWS_OF_THE_SERVER = /^(?:information_schema|performance_schema)$/i;
const DUMPED_FROM = /^-- (?:Host: .*?\s)?Database: `?(.+?)`?\s*$/m;

interface Context {
  rule: NameRule;
  request: RestoreRequest;
  /** The start of the file. */
  head: string;
  /** The databases that the server has. */
  existing: readonly string[];
  hasTables(database: string): Promise<boolean>;
}

function listOf(databases: readonly NamedDatabase[]): string {
  return new Intl.ListFormat('en').format(databases.map(({ name }) => name));
}

function isUsed({ roles }: NamedDatabase): boolean {
  return roles.has('enters');
}

function isOnlyRead({ roles }: NamedDatabase): boolean {
  return roles.size === 1 && roles.has('reads');
}

/** The databases that the file is a dump of, as opposed to those that it only refers to. */
function ownDatabases(named: readonly NamedDatabase[], { rule, head }: Context): NamedDatabase[] {
  const holding = named.filter(({ roles }) => roles.has('holds'));
  if (named.some(isUsed)) return named.filter(isUsed);
  if (holding.length > 0) return holding;
  const dumped = DUMPED_FROM.exec(head)?.[1];
  if (dumped !== undefined) return named.filter(({ name }) => sameTableName(rule, name, dumped));
  const candidates = named.filter(({ name }) => !SYSTEM_DATABASES.includes(name));
  return candidates.length === 1 ? candidates : [];
}

function describe(database: NamedDatabase): string {
  const { name, line, roles } = database;
  if (isOnlyRead(database)) return `Line ${line} refers to ${name}, which is read and not changed.`;
  if (isUsed(database) || roles.has('holds')) return `Line ${line} names ${name}, so going on changes ${name}.`;
  return `Line ${line} names ${name} in SQL that may change it, now or whenever that SQL runs.`;
}

/** A script's --yes may be meant for another question, so it covers only a database that has nothing to lose. */
async function isCoveredByYes(other: NamedDatabase, ignoresUse: boolean, context: Context): Promise<boolean> {
  return isOnlyRead(other) || (isUsed(other) && !ignoresUse && !(await context.hasTables(other.name)));
}

function askAbout(
  app: App,
  others: readonly NamedDatabase[],
  { chosen, movable, beyondYes }: { chosen?: string; movable?: NamedDatabase; beyondYes: boolean },
): Promise<boolean | 'alternative'> {
  const names = listOf(others);
  const isFor = others.some((other) => isUsed(other) || other.roles.has('holds'));
  const instead =
    movable && `Restoring into the chosen database puts ${chosen} wherever the file says ${movable.name}.`;
  const allow = others.map(({ name }) => `--allow-database ${name}`).join(' ');
  return app.platform.ask({
    kind: 'confirm',
    title: `The file ${isFor ? 'is for' : 'reaches'} the database${others.length > 1 ? 's' : ''} ${names}`,
    message: [...others.map(describe), chosen && `You chose ${chosen}.`, instead].filter(Boolean).join('\n'),
    confirmLabel: isFor ? `Restore into ${names}` : `Let it reach ${names}`,
    danger: !others.every(isOnlyRead),
    alternativeLabel: movable && 'Restore into the chosen database',
    flags: `${movable ? `Add --ignore-use to restore into the chosen database, ${chosen}, or` : 'Add'} ${allow} to agree.`,
    beyondYes,
  });
}

/** A file that names another database would otherwise overwrite it while the user thinks of the chosen one. */
export async function agreeOnDestination(app: App, survey: Survey, context: Context): Promise<Destination> {
  const { rule, request, existing } = context;
  const { database: chosen, allowDatabases = [] } = request;
  const isAmong = (names: readonly (string | undefined)[], { name }: NamedDatabase): boolean =>
    names.some((each) => each !== undefined && sameTableName(rule, each, name));
  const named = [...survey.databases.values()].filter(
    (each) => !VIEWS_OF_THE_SERVER.test(each.name) && (!each.doubtful || isAmong(existing, each)),
  );
  const own = ownDatabases(named, context).filter((each) => isUsed(each) || !isAmong(allowDatabases, each));
  const [first, second] = own;

  async function decide(ignoresUse: boolean): Promise<Destination> {
    if (ignoresUse && second) {
      const message = `Line ${second.line} names a second database, ${second.name}, and both cannot go into ${chosen}.`;
      throw new AppError('several-databases', message, {
        line: second.line,
        hint: 'Let the file choose its databases, or dump each one by itself.',
      });
    }
    const redirected = ignoresUse ? first?.name : undefined;
    const others = named.filter((each) => !isAmong([chosen, redirected], each));
    const unasked = others.filter((each) => !isAmong(allowDatabases, each));
    // A command that names no database leaves the choice to the file.
    const isLeftToFile = chosen === undefined && app.platform.kind === 'cli';
    if (unasked.length === 0 || isLeftToFile) return { ignoresUse, redirected, others };
    const movable = chosen !== undefined && first && !second && unasked.includes(first) ? first : undefined;
    const covered = await Promise.all(unasked.map((other) => isCoveredByYes(other, ignoresUse, context)));
    const answer = await askAbout(app, unasked, { chosen, movable, beyondYes: covered.includes(false) });
    if (answer === 'alternative') return decide(true);
    if (!answer) throw cancelledError();
    return { ignoresUse, redirected, others };
  }
  return decide(chosen !== undefined && request.ignoreUse === true);
}
