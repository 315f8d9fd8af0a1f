import type { OnlineProgress, OnlineRequest } from '@shared/contract/online';
import { onlineAlter } from '../../changes/online';
import type { App } from '../../connections/app';
import type { Link } from '../../connections/link';
import type { Session } from '../../connections/session';
import type { HandOver } from '../../migrations/execute';

interface OnlineRun {
  online?: OnlineRequest;
  dryRun?: boolean;
  signal?: AbortSignal;
}

interface RunHooks {
  linkOf(session: Session): Link;
  /** Records the file before, which otherwise waits for the next statement on the run's own session. */
  before(): Promise<void>;
  onProgress(progress: OnlineProgress): void;
}

/** Hands a run's blocking ALTERs to pt-online-schema-change, if the run asks for that. */
export function onlineHandOver(
  app: App,
  { online, dryRun, signal }: OnlineRun,
  { linkOf, before, onProgress }: RunHooks,
): HandOver | undefined {
  if (!online || dryRun) return undefined;
  const alter = onlineAlter(app, { ...online, signal });
  return async (session, sql, onWarning) => {
    await before();
    return alter(linkOf(session), session, sql, { onProgress, onWarning });
  };
}
