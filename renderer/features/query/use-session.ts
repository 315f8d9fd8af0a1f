import { call, useEvent } from '@renderer/host';
import { confirm } from '@renderer/ui/dialogs';
import { type DatabaseChoice, useConnection } from '@renderer/workspace/databases';
import { type Tab, updateTab, useCloseGuard } from '@renderer/workspace/tabs';
import { AppError } from '@shared/base/error';
import { notice } from '@shared/contract/app';
import { connectionsChanged } from '@shared/contract/connections';
import * as query from '@shared/contract/query';
import { useEffect, useEffectEvent } from 'react';
import { setSessionState, useSessionStates } from './sessions';

export interface TabSession {
  state: query.SessionState | undefined;
  /** Throws when the tab has no connection yet. */
  target(): query.SessionTarget;
  /** Takes the state that a run ended in, or with none asks for it. */
  update(state?: query.SessionState): Promise<void>;
  control(action: query.SessionAction): Promise<void>;
  move(choice: DatabaseChoice): Promise<void>;
}

/** The server session of a query tab. It opens once the connection is up; a restored tab never connects by itself. */
export function useSession(tab: Tab): TabSession {
  const { id: sessionId, connectionId, database } = tab;
  const state = useSessionStates((states) => states[sessionId]);
  const connected = useConnection(connectionId)?.state === 'connected';

  function target(): query.SessionTarget {
    if (connectionId) return { sessionId, connectionId, database };
    throw new AppError('no-connection', 'This tab has no connection.', { hint: 'Choose one in the toolbar.' });
  }

  async function update(known?: query.SessionState): Promise<void> {
    const next = known ?? (await call(query.sessionState, { sessionId }).catch(() => null)) ?? undefined;
    setSessionState(sessionId, next);
    if (known && (known.database ?? undefined) !== database)
      updateTab(sessionId, { database: known.database ?? undefined });
  }

  async function control(action: query.SessionAction): Promise<void> {
    try {
      await update(await call(query.controlSession, { target: target(), action }));
    } catch (error) {
      await update();
      throw error;
    }
  }

  async function mayLeave(): Promise<boolean> {
    if (state?.transaction !== 'open') return true;
    const message = 'This tab has an open transaction. What it has changed will be undone.';
    return confirm({ title: 'Roll back the transaction?', message, confirmLabel: 'Roll back', danger: true });
  }

  async function move(choice: DatabaseChoice): Promise<void> {
    if (choice.connectionId === connectionId && state) {
      if (choice.database) await control({ kind: 'use', database: choice.database });
    } else if (await mayLeave()) {
      await call(query.closeSession, { sessionId });
      setSessionState(sessionId, undefined);
      updateTab(sessionId, choice);
    }
  }

  // What goes wrong here goes wrong again on the first run, which has a place to show it.
  const open = useEffectEvent(() => state ?? call(query.openSession, target()).then(update, () => undefined));
  // biome-ignore lint/correctness/useExhaustiveDependencies: another connection or database needs a session too
  useEffect(() => void (connected && open()), [connected, connectionId, database]);
  useEvent(connectionsChanged, (change) => void (change.connectionId === connectionId && update()));
  // The drop of this one connection comes as a notice, since the others to the server may be well.
  useEvent(notice, () => void update());
  useCloseGuard(tab, mayLeave);
  return { state, target, update, control, move };
}
