import { join } from 'node:path';
import { cancelledError } from '@shared/base/error';
import { isLoopbackHost, type Profile } from '@shared/connections/profile';
import { z } from 'zod';
import type { Link } from '../../connections/link';
import { JsonStore } from '../../core/json-store';
import type { Platform } from '../../core/platform';

/** The last answer about each open connection. A promise, so that work that starts together asks once. */
const answers = new WeakMap<Link, Promise<boolean>>();
/** Production servers that the user has named and allowed, for as long as the connection stays open. */
const allowedByName = new WeakSet<Link>();
/** The copies of its rows that each production connection has been allowed, for as long as it stays open. */
const allowedCopies = new WeakMap<Link, Set<string>>();

/** By address and not by id, so that the command line finds what the window was told. */
function addressOf({ ssh, socketPath, host, port, user }: Profile): string {
  return `${ssh ? `${ssh.host} ` : ''}${user}@${socketPath || `${host}:${port}`}`;
}

function allowedServers(dataDir: string): JsonStore<string[]> {
  const path = join(dataDir, 'scratch-servers.json');
  return new JsonStore({ path, version: 1, schema: z.array(z.string()), initial: [] });
}

function ask(platform: Platform, { name, production }: Profile): Promise<boolean> {
  return platform.ask({
    kind: 'confirm',
    title: production ? `${name} is a production server` : `Rehearse on ${name}?`,
    message: production
      ? 'Create a scratch database there? Your own databases are not changed, and it is dropped afterwards.'
      : 'No server like it is installed on this machine. Create a scratch database there, now and for later rehearsals? Your own databases are not changed, and it is dropped afterwards.',
    confirmLabel: 'Create scratch database',
  });
}

export async function allowsNamedServer(platform: Platform, link: Link): Promise<boolean> {
  if (!link.profile.production || allowedByName.has(link)) return true;
  if (!(await ask(platform, link.profile))) return false;
  allowedByName.add(link);
  return true;
}

/**
 * When a question may be put. `unless-answered` is for work that goes with a rehearsal, such as its lock badges,
 * and takes the answer that the rehearsal got.
 */
export type Asking = 'as-needed' | 'unless-answered' | 'never';

/** Whether the target's own server is this machine, or one that the user has allowed for good. */
export async function needsNoConsent(platform: Platform, { profile }: Link): Promise<boolean> {
  if (profile.production) return false;
  if (!profile.ssh && (profile.socketPath || isLoopbackHost(profile.host))) return true;
  return (await allowedServers(platform.dataDir).read()).includes(addressOf(profile));
}

/** Whether scratch databases may be made on a target's own server that needs consent, and was not named for that. */
export async function allowsOwnServer(platform: Platform, link: Link, asking: Asking): Promise<boolean> {
  const { profile } = link;
  const store = allowedServers(platform.dataDir);
  // A command is one piece of work, however many scratch databases it takes.
  const asksEachTime = profile.production && platform.kind !== 'cli';
  if (asking === 'never' && asksEachTime) return false;
  const earlier = asksEachTime && asking === 'as-needed' ? undefined : answers.get(link);
  if (earlier || asking === 'never') return earlier ?? false;

  const answer = ask(platform, profile);
  answers.set(link, answer);
  answer.catch(() => answers.delete(link));
  if (!(await answer)) return false;
  if (!profile.production && !platform.agreesToAll?.())
    await store.update((known) => [...new Set([...known, addressOf(profile)])]);
  return true;
}

interface RowCopy {
  from: Link;
  to: Link;
  database: string;
  tables: readonly string[];
  /** Which of their rows, as the subject of a sentence. */
  rows: string;
}

/** Asks before production rows leave their server. The same copy is asked about once. */
export async function confirmRowsLeaving(platform: Platform, copy: RowCopy): Promise<void> {
  const { from, to, database, tables, rows } = copy;
  if (!from.profile.production || from === to || tables.length === 0) return;
  const allowed = allowedCopies.get(from) ?? new Set();
  const key = JSON.stringify([to.profile.id, database, rows, tables]);
  if (allowed.has(key)) return;
  const agreed = await platform.ask({
    kind: 'confirm',
    title: `Copy rows out of ${from.profile.name}?`,
    message: `It is a production server, and these tables may be scanned. ${rows} would be copied to ${to.profile.name} and dropped afterwards.`,
    detail: tables.join('\n'),
    confirmLabel: 'Copy the rows',
  });
  if (!agreed) throw cancelledError();
  allowedCopies.set(from, allowed.add(key));
}
