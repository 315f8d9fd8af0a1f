import { SANDBOX_ID } from '@shared/contract/app';
import { useConnections } from './connections';

/** The options of a list from which a scratch server is named. The empty value leaves the choice to the app. */
export function useScratchServerChoices(): { value: string; label: string }[] {
  const writable = useConnections().filter(({ id, readOnly }) => id !== SANDBOX_ID && !readOnly);
  return [
    { value: '', label: 'Automatic' },
    { value: SANDBOX_ID, label: 'The sandbox' },
    ...writable.map(({ id, name, production }) => ({ value: id, label: production ? `${name} (production)` : name })),
  ];
}
