import { Anchor } from '@mantine/core';
import { addressForError } from '@shared/base/manual';
import type { ReactNode } from 'react';

let show: (address: string) => unknown = () => undefined;

/** Errors are drawn far below the tabs and dialogs in which the manual opens. */
export function showManualWith(shower: typeof show): void {
  show = shower;
}

/** Leads from an error to the page that explains it, if there is one. */
export function ManualLink({ code }: { code: string }): ReactNode {
  const address = addressForError(code);
  if (!address) return null;
  return (
    <Anchor
      component="button"
      type="button"
      display="block"
      underline="always"
      c="inherit"
      inherit
      onClick={() => show(address)}
    >
      Read about this in the manual
    </Anchor>
  );
}
