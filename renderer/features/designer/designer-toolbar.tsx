import { Button, Select } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { linkCommands, ProjectLinkMenu, useProjectLink } from '@renderer/panels/changes';
import { Toolbar } from '@renderer/ui/layout';
import { CommandIcons, type IconCommand, useTabCommands } from '@renderer/workspace/commands';
import { sourceName, tabOn, targetOf, useConnection } from '@renderer/workspace/databases';
import { openTab, type Tab } from '@renderer/workspace/tabs';
import { addTable, currentTable, dropTable, EMPTY_DRAFT, openTable } from '@shared/schema-edit/draft';
import {
  IconArrowBackUp,
  IconArrowForwardUp,
  IconArrowsDiff,
  IconEraser,
  IconRefresh,
  IconSitemap,
  IconTable,
  IconTableMinus,
  IconTablePlus,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { useHasPendingText } from './commit-box';
import { finishCommands } from './finish-commands';
import type { ProjectSchema } from './project-schema';
import type { DraftEditor } from './use-draft';
import type { Review } from './use-review';

interface DesignerToolbarProps {
  tab: Tab;
  loaded: ProjectSchema;
  editor: DraftEditor;
  review: Review;
}

export function DesignerToolbar({ tab, loaded, editor, review }: DesignerToolbarProps): ReactNode {
  const { source, schema, reload } = loaded;
  const { plan, edited, errors } = review;
  const entry = currentTable(editor.draft);
  const target = targetOf(source);
  const link = useProjectLink(target);
  const readOnly = useConnection(target?.connectionId)?.readOnly === true;
  // Pressing a button first commits the text that is being typed, which may be the edit or the fix.
  const isTyping = useHasPendingText();
  const hasChanges = review.hasChanges || isTyping;
  const hasErrors = errors.length > 0 && !isTyping;

  function compare(): void {
    const params = { from: source, to: { kind: 'draft', schema: plan.after }, renames: plan.renames };
    openTab({ kind: 'compare', title: `Draft of ${sourceName(source)}`, ...target, params });
  }

  const tools: IconCommand[] = [
    {
      id: 'designer.addTable',
      title: 'Add a table to this draft',
      icon: IconTablePlus,
      run: () => editor.change((draft) => addTable(schema, draft)),
    },
    {
      id: 'designer.dropTable',
      title: 'Drop this table in the draft',
      icon: IconTableMinus,
      disabled: !entry || entry.dropped,
      run: () => editor.change((draft) => dropTable(draft, entry?.id ?? 0)),
    },
    {
      id: 'designer.undo',
      title: 'Undo',
      icon: IconArrowBackUp,
      shortcut: 'mod+Z',
      disabled: !editor.undo,
      run: () => editor.undo?.(),
    },
    {
      id: 'designer.redo',
      title: 'Redo',
      icon: IconArrowForwardUp,
      shortcut: 'mod+shift+Z',
      disabled: !editor.redo,
      run: () => editor.redo?.(),
    },
    {
      id: 'designer.discard',
      title: 'Discard all changes',
      icon: IconEraser,
      disabled: !review.hasChanges,
      run: () => editor.change(() => openTable(schema, EMPTY_DRAFT, entry?.original?.name ?? '')),
    },
    { id: 'designer.reload', title: `Read ${sourceName(source)} again`, icon: IconRefresh, run: reload },
    {
      id: 'designer.compare',
      title: 'Review the draft side by side',
      icon: IconArrowsDiff,
      // A comparison has no place for data steps, and saving from it would leave them out.
      disabled: !hasChanges || hasErrors || plan.steps !== undefined,
      run: compare,
    },
    {
      id: 'designer.diagram',
      title: 'Show in diagram',
      icon: IconSitemap,
      run: () =>
        openTab({
          kind: 'diagram',
          title: sourceName(source),
          ...tabOn(source, { focus: entry?.original?.name }, 'diagram'),
        }),
    },
  ];
  const finishes = finishCommands({ loaded, editor, plan, hasChanges, hasErrors, readOnly });
  useTabCommands(tab, [...finishes.toReversed(), ...tools, ...(target ? linkCommands(target, link) : [])]);

  const changed = new Set(edited.map(({ table }) => table.name));
  const others = plan.after.tables.map(({ name }) => name).filter((name) => !changed.has(name));
  return (
    <Toolbar
      end={
        <>
          {target && <ProjectLinkMenu target={target} link={link} />}
          {finishes.map(({ id, title, disabled, run }, at) => (
            <Button
              key={id}
              variant={at === finishes.length - 1 ? 'filled' : 'default'}
              disabled={disabled}
              onClick={() => attempt(run)}
            >
              {title}
            </Button>
          ))}
        </>
      }
    >
      <Select
        aria-label="Table"
        placeholder="Choose a table"
        w={190}
        searchable
        limit={200}
        nothingFoundMessage="No such table"
        leftSection={<IconTable size={14} />}
        data={[
          { group: 'Changed in this draft', items: [...changed] },
          { group: sourceName(source), items: others },
        ]}
        value={entry?.table.name ?? null}
        onFocus={({ target: input }) => input.select()}
        onChange={(name) => name !== null && editor.show(name)}
      />
      <CommandIcons commands={tools} />
    </Toolbar>
  );
}
