import { Alert, Button } from '@mantine/core';
import { EmptyState, Split } from '@renderer/ui/layout';
import { sourceName, targetOf, WithTabSchema } from '@renderer/workspace/databases';
import { type Tab, type TabProps, updateTab, useTabDirty } from '@renderer/workspace/tabs';
import { addTable, currentTable, reachesBeyondTables, updateTable } from '@shared/schema-edit/draft';
import { IconTableMinus, IconTableOptions } from '@tabler/icons-react';
import { type ReactNode, useEffect, useState } from 'react';
import { DesignerToolbar } from './designer-toolbar';
import { PreviewPane } from './preview-pane';
import { ProjectNotices, type ProjectSchema, WithProjectSchema } from './project-schema';
import { Refactoring, useRefactor } from './refactorings/use-refactor';
import { type Page, TableEditor } from './table-editor';
import { useDraft } from './use-draft';
import { useReview } from './use-review';

export default function DesignerTab({ tab }: TabProps): ReactNode {
  return (
    <WithTabSchema tab={tab}>
      {(live) => (
        <WithProjectSchema loaded={live}>{(loaded) => <Designer tab={tab} loaded={loaded} />}</WithProjectSchema>
      )}
    </WithTabSchema>
  );
}

function Designer({ tab, loaded }: { tab: Tab; loaded: ProjectSchema }): ReactNode {
  const { schema, source, warnings } = loaded;
  const [page, setPage] = useState<Page>('columns');
  const [warned, setWarned] = useState(false);
  const editor = useDraft(tab, schema, setPage);
  const review = useReview(schema, editor.draft);
  const entry = currentTable(editor.draft);
  const refactor = useRefactor(tab, schema, targetOf(source), editor);

  const title = source.kind === 'database' ? entry?.table.name : undefined;
  const key = entry?.original?.name;
  useEffect(() => {
    if (title) updateTab(tab.id, { title, key });
  }, [tab.id, title, key]);

  const hasPreview =
    reachesBeyondTables(editor.draft) || review.edited.some(({ original, tracks }) => original || tracks.length > 0);
  useTabDirty(tab, hasPreview);

  function content(): ReactNode {
    if (!entry) {
      const create = <Button onClick={() => editor.change((draft) => addTable(schema, draft))}>New table</Button>;
      return (
        <EmptyState icon={IconTableOptions} title="No table is open" actions={create}>
          Choose a table of {sourceName(source)} above, or start a new one.
        </EmptyState>
      );
    }
    if (entry.dropped) {
      const keep = (): void =>
        editor.change((draft) => updateTable(draft, entry.id, (each) => ({ ...each, dropped: false })));
      return (
        <EmptyState
          icon={IconTableMinus}
          title={`This draft drops ${entry.table.name}`}
          actions={
            <Button variant="default" onClick={keep}>
              Keep the table
            </Button>
          }
        >
          Nothing is lost until the draft is applied.
        </EmptyState>
      );
    }
    return (
      <TableEditor
        key={entry.id}
        tab={tab}
        entry={entry}
        editor={editor}
        plan={review.plan}
        problems={review.problems.get(entry.id) ?? []}
        page={page}
        onPage={setPage}
      />
    );
  }

  const notice = { color: 'yellow', radius: 0, flex: 'none', withCloseButton: true, closeButtonLabel: 'Dismiss' };
  return (
    <>
      <DesignerToolbar tab={tab} loaded={loaded} editor={editor} review={review} />
      <ProjectNotices loaded={loaded} />
      {editor.moved.length > 0 && (
        <Alert {...notice} onClose={editor.dismissMoved}>
          {editor.moved.join(', ')} changed in {sourceName(source)} while this draft was open. Your edits were carried
          over: check the SQL before you go on.
        </Alert>
      )}
      {warnings.length > 0 && !warned && (
        <Alert {...notice} onClose={() => setWarned(true)}>
          {warnings.slice(0, 3).join(' ')} {warnings.length > 3 && `And ${warnings.length - 3} more.`}
        </Alert>
      )}
      <Split
        name="designer-rows"
        stacked
        first={<Refactoring value={refactor}>{content()}</Refactoring>}
        second={
          hasPreview && (
            <PreviewPane
              review={review}
              target={targetOf(source)}
              onShow={(table, section) => {
                editor.show(table);
                if (section !== 'table') setPage(section);
              }}
            />
          )
        }
        secondSize="27%"
      />
    </>
  );
}
