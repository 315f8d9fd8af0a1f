import { AppError, isCancelled, toErrorInfo } from '@shared/base/error';
import { SANDBOX_ID } from '@shared/contract/app';
import type { DatabaseRef } from '@shared/contract/catalog';
import { describeFlavor, describeSeries, type Flavor, isLike, VENDOR_NAMES, type Vendor } from '@shared/sql/flavor';
import { StandIns } from '@shared/sql/stand-ins';
import { readCollations } from '../../catalog/collations';
import type { App } from '../../connections/app';
import type { Link } from '../../connections/link';
import { nearestNameCase } from '../../connections/sandbox/scratch-sandboxes';
import type { Result, Session } from '../../connections/session';
import { type Asking, allowsNamedServer, allowsOwnServer, needsNoConsent } from './consent';
import { SCRATCH_PREFIX } from './ledger';
import { keyRulesIn, knownModes, readTargetSettings, refusedKeyRules, type TargetSettings } from './settings';

export interface ScratchRequest {
  /** The server that the user named. `SANDBOX_ID` is the sandbox, which is started if need be. */
  connectionId?: string;
  /** The real database that the work is about. */
  target?: DatabaseRef;
  /** Where there is no target: whose schema it is. */
  vendor?: Vendor;
  /** Fail with `no-like-server` instead of settling for a weaker one. */
  onlyAlike?: boolean;
  /** By default `as-needed`. */
  asking?: Asking;
  signal?: AbortSignal;
}

export interface ScratchServer {
  link: Link;
  /** As a verdict names it: `MySQL 8.0.45 (a sandbox)`. */
  name: string;
  /** Present when it is unlike the target: sentences that say so, for the verdict. */
  weaker?: string;
  /** Present on a weaker server. Every scratch session sends its statements through it. */
  standIns?: StandIns;
  /** Absent where there is no target. Its sql_mode is one that this server knows. */
  settings?: TargetSettings;
}

interface Target {
  link: Link;
  /** Asked all that the choice needs to know. */
  session: Session;
  settings: TargetSettings;
}

/** The state of one choice. */
interface Search {
  app: App;
  request: ScratchRequest;
  target?: Target;
  /** What a like server is. Without it any will do. */
  wanted?: Flavor | Vendor;
  /** Why better servers were passed over, as sentences. */
  obstacles: string[];
}

/** What a statement on a table of a missing database is told, once the account has been found to have the right. */
const ALLOWED_BUT_MISSING = new Set([1049, 1051, 1146]);
const NO_SUCH_TABLE = `${SCRATCH_PREFIX}${'0'.repeat(16)}.none`;
const CREATE_PROBE = `PREPARE probe FROM 'CREATE TABLE ${NO_SUCH_TABLE} (id INT PRIMARY KEY)'`;
const DROP_PROBE = `DROP TABLE ${NO_SUCH_TABLE}`;

/** The sql_mode to run under. Another kind of server may not know every mode of the one wanted. */
export function sqlModeOn({ weaker, settings }: ScratchServer, wanted: string): string {
  return weaker ? (settings?.variables.sql_mode ?? '') : wanted;
}

function describeWanted(wanted: Flavor | Vendor): string {
  return typeof wanted === 'string' ? VENDOR_NAMES[wanted] : describeSeries(wanted);
}

/** The target's rules for primary keys that this server is too old for, or that its account may not switch on. */
async function missingKeyRules({ target, request }: Search, link: Link): Promise<string[]> {
  const rules = keyRulesIn(target?.settings.variables ?? {});
  if (rules.length === 0 || link === target?.link) return [];
  return link.withSession({ signal: request.signal, anyDatabase: true }, (session) => refusedKeyRules(session, rules));
}

async function differenceOf(search: Search, link: Link): Promise<string | undefined> {
  const { target, wanted } = search;
  const { flavor } = link;
  if (wanted && !isLike(flavor, wanted))
    return `The schema is from ${describeWanted(wanted)}, which may answer differently.`;
  const [real, own] = [target?.link.flavor.lowerCaseTableNames ?? 0, flavor.lowerCaseTableNames ?? 0];
  if (target && real !== own)
    return `The database's server has lower_case_table_names = ${real} and this one ${own}, so it may answer differently.`;
  const missing = await missingKeyRules(search, link);
  return missing.length > 0
    ? `The database's server has ${missing.join(' and ')} on, which could not be set here.`
    : undefined;
}

async function settingsOn({ target, request }: Search, link: Link): Promise<TargetSettings | undefined> {
  const wanted = target?.settings.variables.sql_mode;
  if (!target || !wanted || link.serverVersion === target.link.serverVersion) return target?.settings;
  const sql_mode = await link.withSession({ signal: request.signal, anyDatabase: true }, (session) =>
    knownModes(session, wanted),
  );
  return { ...target.settings, variables: { ...target.settings.variables, sql_mode } };
}

async function serverOn(search: Search, link: Link, place?: string): Promise<ScratchServer> {
  const difference = await differenceOf(search, link);
  return {
    link,
    name: describeFlavor(link.flavor) + (place && search.target ? ` (${place})` : ''),
    weaker: difference && [difference, 'This is a weaker proof.', ...search.obstacles].join(' '),
    settings: await settingsOn(search, link),
  };
}

/** A connection that has been deleted since it was chosen is no choice. */
async function namedInSettings({ app, target }: Search): Promise<string | undefined> {
  const id = target?.link.profile.scratchServer;
  if (id === undefined || id === SANDBOX_ID) return id;
  return (await app.connections.list()).find((connection) => connection.id === id)?.id;
}

async function namedServer(search: Search): Promise<ScratchServer | undefined> {
  const { app, request } = search;
  const id = request.connectionId || (await namedInSettings(search));
  if (!id) return undefined;
  const link = await app.connections.link(id === SANDBOX_ID ? await app.sandbox.start() : id);
  link.assertWritable();
  if (request.asking === 'never' ? link.profile.production : !(await allowsNamedServer(app.platform, link))) {
    throw new AppError('scratch-declined', `A scratch database on ${link.profile.name} was not allowed.`, {
      hint: 'Choose the sandbox or another server.',
    });
  }
  return serverOn(search, link);
}

function nameCaseFor({ target }: Search): number {
  return nearestNameCase(target && (target.link.flavor.lowerCaseTableNames ?? 0));
}

async function likeSandbox(search: Search): Promise<ScratchServer | undefined> {
  const { app, target, wanted, obstacles } = search;
  if (!wanted) return undefined;
  const program = (await app.scratchSandboxes.programs()).find(({ flavor }) => isLike(flavor, wanted));
  const nameCase = nameCaseFor(search);
  if (!program) obstacles.push(`${describeWanted(wanted)} is not installed on this machine.`);
  if (!program || (target && nameCase !== (target.link.flavor.lowerCaseTableNames ?? 0))) return undefined;
  try {
    const binaryLog = target?.settings.binaryLog ?? 'off';
    const link = await app.connections.link(await app.scratchSandboxes.start(program, { nameCase, binaryLog }));
    return await serverOn(search, link, 'a sandbox');
  } catch (error) {
    if (isCancelled(error)) throw error;
    const { message, hint = '' } = toErrorInfo(error);
    obstacles.push(`${message.trim()} ${hint}`.trim());
    return undefined;
  }
}

/** Whether statements that cannot change anything get past the server's check of privileges. */
async function arePermitted(session: Session, probes: string[]): Promise<boolean> {
  const passed = (reply: Result | AppError): boolean =>
    !(reply instanceof AppError) || ALLOWED_BUT_MISSING.has(reply.errno ?? 0);
  return (await session.tryEach(probes)).every(passed);
}

async function obstacleOnOwnServer({ app, request }: Search, target: Target): Promise<string | undefined> {
  const { link, session, settings } = target;
  const { asking = 'as-needed' } = request;
  const { name, readOnly } = link.profile;
  if (readOnly) return `${name} is read-only.`;
  // An administrator can write to a replica, but should not.
  if (settings.readOnly) return `The server of ${name} is read-only.`;
  const denied = `The account of ${name} may not create and drop databases named \`${SCRATCH_PREFIX}%\`.`;
  if (await needsNoConsent(app.platform, link))
    return (await arePermitted(session, [CREATE_PROBE, DROP_PROBE])) ? undefined : denied;
  if (!(await arePermitted(session, [CREATE_PROBE]))) return denied;
  try {
    if (!(await allowsOwnServer(app.platform, link, asking))) return `A scratch database on ${name} was not allowed.`;
  } catch (error) {
    if (toErrorInfo(error).code !== 'consent-needed') throw error;
    return `Add --yes to allow a scratch database on ${name}.`;
  }
  return (await arePermitted(session, [DROP_PROBE])) ? undefined : denied;
}

async function ownServer(search: Search): Promise<ScratchServer | undefined> {
  if (!search.target) return undefined;
  const { link } = search.target;
  const obstacle = await obstacleOnOwnServer(search, search.target);
  if (!obstacle) return serverOn(search, link, link.profile.id === SANDBOX_ID ? 'a sandbox' : 'its own server');
  search.obstacles.push(obstacle);
  return undefined;
}

async function nearestSandbox(search: Search): Promise<ScratchServer | undefined> {
  const { app, request, wanted } = search;
  if (!wanted) return serverOn(search, await app.connections.link(await app.sandbox.start()));
  if (request.onlyAlike) return undefined;
  const programs = await app.scratchSandboxes.programs();
  const vendor = typeof wanted === 'string' ? wanted : wanted.vendor;
  const nearestFirst = [...new Set([...programs.filter(({ flavor }) => isLike(flavor, vendor)), ...programs])];
  for (const program of nearestFirst) {
    try {
      const id = await app.scratchSandboxes.start(program, { nameCase: nameCaseFor(search), binaryLog: 'off' });
      return await serverOn(search, await app.connections.link(id), 'a sandbox');
    } catch (error) {
      if (isCancelled(error) || program === nearestFirst.at(-1)) throw error;
    }
  }
  return undefined;
}

async function choose(app: App, request: ScratchRequest, target?: Target): Promise<ScratchServer> {
  const search: Search = { app, request, target, wanted: target?.link.flavor ?? request.vendor, obstacles: [] };
  const server =
    (await namedServer(search)) ??
    (await likeSandbox(search)) ??
    (await ownServer(search)) ??
    (await nearestSandbox(search));
  if (server && !server.weaker) return server;
  if (server && !request.onlyAlike) {
    const collations = await server.link.withSession({ signal: request.signal }, readCollations);
    return { ...server, standIns: new StandIns(server.link.flavor, collations) };
  }
  throw new AppError(
    request.onlyAlike ? 'no-like-server' : 'no-server-program',
    ['No server could take the scratch database.', server?.weaker ?? search.obstacles].flat().join(' '),
    {
      hint: `Install ${describeWanted(search.wanted ?? 'mariadb')} on this machine, or name a server like the real one.`,
    },
  );
}

/**
 * The server for scratch databases, for every feature. It is the first of: the one that the user named, a sandbox
 * like the target, the target's own server, and a sandbox of another kind.
 */
export async function chooseScratchServer(app: App, request: ScratchRequest): Promise<ScratchServer> {
  const { target, signal } = request;
  if (!target) return choose(app, request);
  const link = await app.connections.link(target.connectionId);
  return link.withSession({ signal, anyDatabase: true }, async (session) =>
    choose(app, request, { link, session, settings: await readTargetSettings(session, target.database) }),
  );
}
