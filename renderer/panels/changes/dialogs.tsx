import { openDialog } from '@renderer/ui/dialogs';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { Plan } from '@shared/schema/model';
import type { SaveRequest } from './save-request';

const WIDTH = 1120;

/** Tells whether the migration was saved. */
export async function openSaveMigrationDialog(request: SaveRequest): Promise<boolean> {
  const { SaveForm } = await import('./save-form');
  const options = { title: 'Save as migration', size: WIDTH };
  return (await openDialog<boolean>(options, (close) => <SaveForm {...request} close={close} />)) === true;
}

/** Tells whether every statement ran. If not, some may have: read the schema again. */
export async function openApplyDialog({ plan, target }: { plan: Plan; target: DatabaseRef }): Promise<boolean> {
  const { ApplyForm } = await import('./apply-form');
  // Closing the dialog does not stop a change that is under way.
  let outcome = Promise.resolve(false);
  const onStart = (started: Promise<boolean>): void => {
    outcome = started;
  };
  const next = await openDialog<'save'>({ title: `Apply to ${target.database}`, size: WIDTH }, (close) => (
    <ApplyForm plan={plan} target={target} onStart={onStart} close={close} />
  ));
  if (next === 'save') void openSaveMigrationDialog({ plan, target, applied: true });
  return outcome;
}

export async function openMakeMigrationDialog(request: Pick<SaveRequest, 'dir' | 'target'>): Promise<boolean> {
  const { MakeForm } = await import('./make-form');
  const options = { title: 'New migration from a name', size: WIDTH };
  return (await openDialog<boolean>(options, (close) => <MakeForm {...request} close={close} />)) === true;
}
