import { openApplyDialog, openSaveAppliedDialog, openSaveMigrationDialog } from '@renderer/panels/changes';
import { targetOf } from '@renderer/workspace/databases';
import type { TabCommand } from '@renderer/workspace/tabs';
import type { Plan } from '@shared/schema/model';
import { currentTable } from '@shared/schema-edit/draft';
import { findTable } from '@shared/sql/table-names';
import type { ProjectSchema } from './project-schema';
import { openSaveFileDialog } from './save-file-dialog';
import type { DraftEditor } from './use-draft';

interface Finishing {
  loaded: ProjectSchema;
  editor: DraftEditor;
  plan: Plan;
  hasChanges: boolean;
  hasErrors: boolean;
  readOnly: boolean;
}

/** The ways to finish a draft. The last is the main one. */
export function finishCommands({ loaded, editor, plan, hasChanges, hasErrors, readOnly }: Finishing): TabCommand[] {
  const { source, standing, reload } = loaded;
  const target = targetOf(source);
  const entry = currentTable(editor.draft);
  const hasPending = (standing?.pending.length ?? 0) > 0;
  const hasUnsaved = (standing?.unsaved.length ?? 0) > 0;

  /** The draft starts afresh once the source, or a pending file, holds its changes. */
  async function settle(done: unknown): Promise<void> {
    const now = await reload();
    if (done && now)
      editor.restart(
        now,
        entry && findTable(now, now.tables, entry.table.name) ? entry.table.name : entry?.original?.name,
      );
  }
  async function apply(): Promise<void> {
    await settle(
      await (source.kind === 'file'
        ? openSaveFileDialog(source.path, plan)
        : target && openApplyDialog({ plan, target })),
    );
  }
  async function save(migrate: boolean): Promise<unknown> {
    if (!hasChanges && target) return hasUnsaved ? openSaveAppliedDialog(target) : apply();
    return openSaveMigrationDialog({ plan, target, migrate, onLinked: () => settle(true) });
  }

  const migrates = standing !== undefined && !readOnly;
  const saveAlone: TabCommand = {
    id: 'designer.saveMigration',
    title: 'Save as migration…',
    shortcut: migrates ? 'mod+shift+S' : 'mod+S',
    disabled: hasErrors || !(hasChanges || hasUnsaved),
    run: () => save(false),
  };
  const applyAlone: TabCommand = {
    id: 'designer.apply',
    title: target ? 'Apply…' : 'Apply to file…',
    shortcut: 'mod+Enter',
    disabled: hasErrors || !(hasChanges || hasPending),
    run: apply,
  };
  if (!migrates) return target && !standing ? [saveAlone, applyAlone] : [applyAlone, saveAlone];
  const both: TabCommand = {
    id: 'designer.saveAndMigrate',
    title: 'Save and migrate…',
    shortcut: 'mod+S',
    disabled: hasErrors || !(hasChanges || hasPending || hasUnsaved),
    run: () => save(true),
  };
  return [saveAlone, applyAlone, both];
}
