import { call, queryClient, routeQuery } from '@renderer/host';
import { openDialog } from '@renderer/ui/dialogs';
import type { DatabaseRef } from '@shared/contract/catalog';
import { inspectDestination } from '@shared/contract/migrations';
import { linkedProject, unsavedChanges } from '@shared/contract/project-links';
import type { Plan } from '@shared/schema/model';
import type { Saved, SaveRequest } from './save-request';

const WIDTH = 1120;

/** Reads the folder beforehand, so that the dialog can be submitted the moment it shows. */
async function startFolder({ dir: given, target }: Pick<SaveRequest, 'dir' | 'target'>): Promise<string | undefined> {
  const link = target && (await queryClient.fetchQuery(routeQuery(linkedProject, { target })));
  const dir = given ?? link?.folder;
  if (dir) await queryClient.prefetchQuery(routeQuery(inspectDestination, { dir }));
  return dir;
}

/** Tells where the migration was saved, if it was. */
export async function openSaveMigrationDialog(request: SaveRequest): Promise<Saved | undefined> {
  const [{ SaveForm }, dir] = await Promise.all([import('./save-form'), startFolder(request)]);
  // Closing the dialog does not stop a run that is under way.
  let outcome: Promise<Saved | undefined> | undefined;
  const onStart = (started: Promise<Saved | undefined>): void => {
    outcome = started;
  };
  const options = { title: request.migrate ? 'Save and migrate' : 'Save as migration', size: WIDTH };
  const saved = await openDialog<boolean>(options, (close) => (
    <SaveForm {...request} dir={dir} onStart={onStart} close={close} />
  ));
  return saved ? 'elsewhere' : outcome;
}

/** Saves what was applied to a database without a file. `otherwise` is for a database that has no project. */
export async function openSaveAppliedDialog(target: DatabaseRef, otherwise?: Plan): Promise<Saved | undefined> {
  const unsaved = (await call(unsavedChanges, { target }))?.unsaved ?? [];
  const plan = unsaved.at(-1) ?? otherwise;
  return plan && openSaveMigrationDialog({ plan, target, applied: true, earlier: unsaved.slice(0, -1) });
}

/** Tells whether every statement ran. If not, some may have: read the schema again. */
export async function openApplyDialog({ plan, target }: { plan: Plan; target: DatabaseRef }): Promise<boolean> {
  const { ApplyForm } = await import('./apply-form');
  // Closing the dialog does not stop a change that is under way.
  let outcome = Promise.resolve(false);
  const onStart = (started: Promise<boolean>): void => {
    outcome = started;
  };
  const toSave = await openDialog<Plan>({ title: `Apply to ${target.database}`, size: WIDTH }, (close) => (
    <ApplyForm plan={plan} target={target} onStart={onStart} close={close} />
  ));
  if (toSave) void openSaveAppliedDialog(target, toSave);
  return outcome;
}

export async function openMakeMigrationDialog(request: Pick<SaveRequest, 'dir' | 'target'>): Promise<boolean> {
  const [{ MakeForm }, dir] = await Promise.all([import('./make-form'), startFolder(request)]);
  const options = { title: 'New migration from a name', size: WIDTH };
  return (await openDialog<boolean>(options, (close) => <MakeForm {...request} dir={dir} close={close} />)) === true;
}
