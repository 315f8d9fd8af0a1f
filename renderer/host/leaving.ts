import { useHostStatus } from './client';
import { isDesktop } from './transport';

/** Makes a browser ask before it closes or reloads the page, whenever `isAtStake`. The desktop's main process asks by itself. */
export function askBeforeLeaving(isAtStake: () => boolean): void {
  if (isDesktop) return;
  window.addEventListener('beforeunload', (event) => {
    if (useHostStatus.getState().online && isAtStake()) event.preventDefault();
  });
}
