import { askBeforeLeaving } from '@renderer/host';
import type { SessionState } from '@shared/contract/query';
import { create } from 'zustand';

/** The state of each query tab's session, by the tab's id. The status bar reads it too. */
export const useSessionStates = create<Record<string, SessionState | undefined>>(() => ({}));

export function setSessionState(tabId: string, state: SessionState | undefined): void {
  useSessionStates.setState({ [tabId]: state });
}

askBeforeLeaving(() => Object.values(useSessionStates.getState()).some((state) => state?.transaction === 'open'));
