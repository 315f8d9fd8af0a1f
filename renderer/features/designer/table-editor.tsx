import { Alert, Badge, Button, Tabs, TextInput } from '@mantine/core';
import { openContextMenu } from '@renderer/ui/dialogs';
import { useTabCommands } from '@renderer/workspace/commands';
import type { Tab, TabCommand } from '@renderer/workspace/tabs';
import { type Plan, primaryKeyOf, type Table } from '@shared/schema/model';
import { addColumn, addPreset, missingPresetColumns } from '@shared/schema-edit/columns';
import type { TableDraft } from '@shared/schema-edit/draft';
import { addCheck, addForeignKey, addIndex } from '@shared/schema-edit/keys';
import { typeTableName } from '@shared/schema-edit/names';
import { addPartition, hasBounds } from '@shared/schema-edit/partitions';
import { errorIn, isError, type Problem, type Section } from '@shared/schema-edit/problem';
import { IconChevronDown } from '@tabler/icons-react';
import { type MouseEvent, type ReactNode, use, useRef } from 'react';
import { flushSync } from 'react-dom';
import classes from './designer.module.css';
import { ActionButtons, Findings, type PageProps } from './fields';
import { ChecksPage } from './pages/checks-page';
import { ColumnsPage } from './pages/columns-page';
import { DependentsPage } from './pages/dependents-page';
import { ForeignKeysPage } from './pages/foreign-keys-page';
import { IndexesPage } from './pages/indexes-page';
import { OptionsPage } from './pages/options-page';
import { PartitionsPage } from './pages/partitions-page';
import { REFACTOR_KINDS, REFACTORINGS } from './refactorings/refactor-kinds';
import { Refactoring } from './refactorings/use-refactor';
import type { DraftEditor } from './use-draft';

type PartPage = Exclude<Section, 'table'>;
export type Page = PartPage | 'dependents';

const PAGES: Record<PartPage, { label: string; Content(props: PageProps): ReactNode }> = {
  columns: { label: 'Columns', Content: ColumnsPage },
  indexes: { label: 'Indexes', Content: IndexesPage },
  foreignKeys: { label: 'Foreign keys', Content: ForeignKeysPage },
  checks: { label: 'Checks', Content: ChecksPage },
  partitions: { label: 'Partitions', Content: PartitionsPage },
  options: { label: 'Options', Content: OptionsPage },
};
const PAGE_NAMES = Object.keys(PAGES) as PartPage[];

const PRESETS = [
  { preset: 'id', title: 'Add id' },
  { preset: 'timestamps', title: 'Add timestamps' },
  { preset: 'soft-delete', title: 'Add soft delete' },
] as const;

function countOn(page: PartPage, table: Table): number | undefined {
  if (page === 'options') return undefined;
  return page === 'partitions'
    ? table.partitioning?.partitions.length || table.partitioning?.count
    : table[page].length;
}

interface TableEditorProps {
  tab: Tab;
  entry: TableDraft;
  editor: DraftEditor;
  plan: Plan;
  problems: readonly Problem[];
  page: Page;
  onPage(page: Page): void;
}

export function TableEditor({ tab, entry, editor, plan, problems, page, onPage }: TableEditorProps): ReactNode {
  const { table, original } = entry;
  const refactor = use(Refactoring);
  const panel = useRef<HTMLDivElement>(null);

  /** Adds an item on its page, and puts the cursor in its first field. */
  function adder(on: Page, title: string, add: (entry: TableDraft) => TableDraft, shortcut?: string): TabCommand {
    function run(): void {
      const fields = (): HTMLElement[] => [
        ...(panel.current?.querySelectorAll<HTMLElement>('[data-first-field]') ?? []),
      ];
      flushSync(() => {
        onPage(on);
        editor.edit(add);
      });
      // A primary key goes first and a partition before the catch-all, and either is the one that is still empty.
      const field =
        fields().findLast((each) => each instanceof HTMLInputElement && each.value === '') ?? fields().at(-1);
      field?.focus();
      if (field instanceof HTMLInputElement) field.select();
    }
    return { id: `designer.add.${on}`, title, shortcut, run };
  }

  const noEnds = { columns: [''], referencedTable: '', referencedColumns: [''] };
  const actions: Record<Page, TabCommand[]> = {
    columns: [
      adder('columns', 'Add column', addColumn, 'alt+N'),
      ...PRESETS.map(({ preset, title }) => ({
        id: `designer.preset.${preset}`,
        title,
        disabled: missingPresetColumns(entry, preset).length === 0,
        run: () => editor.edit((each) => addPreset(each, preset)),
      })),
    ],
    indexes: [adder('indexes', 'Add index', (each) => addIndex(each, primaryKeyOf(table) ? 'plain' : 'primary', ['']))],
    foreignKeys: [adder('foreignKeys', 'Add foreign key', (each) => addForeignKey(each, noEnds))],
    checks: [adder('checks', 'Add check', addCheck)],
    partitions: hasBounds(table.partitioning?.method ?? 'RANGE')
      ? [adder('partitions', 'Add partition', addPartition)]
      : [],
    options: [],
    dependents: [],
  };
  useTabCommands(tab, Object.values(actions).flat());

  const inSection = (section: Section): Problem[] => problems.filter((problem) => problem.section === section);
  const Content = page === 'dependents' ? undefined : PAGES[page].Content;
  function openRefactorMenu({ currentTarget }: MouseEvent): void {
    const { left, bottom } = currentTarget.getBoundingClientRect();
    const entries = REFACTOR_KINDS.map((kind) => ({ title: REFACTORINGS[kind], run: () => refactor(kind) }));
    openContextMenu({ clientX: left, clientY: bottom }, entries);
  }
  return (
    <>
      <div className={classes.heading}>
        <TextInput
          aria-label="Table name"
          className={classes.tableName}
          spellCheck={false}
          autoFocus={!original && table.columns.length === 0}
          onFocus={({ target }) => !original && target.select()}
          value={entry.typedName ?? table.name}
          error={errorIn(inSection('table'), 'name')}
          onChange={({ target }) =>
            editor.change((draft) => typeTableName(plan.before, draft, entry.id, target.value), 'name')
          }
        />
        {original?.name !== table.name && (
          <Badge mt={6} color={original ? 'yellow' : 'green'}>
            {original ? `Renamed from ${original.name}` : 'New table'}
          </Badge>
        )}
        <ActionButtons actions={actions[page]} />
        {original && (
          <Button
            variant="default"
            flex="none"
            aria-haspopup="menu"
            rightSection={<IconChevronDown size={14} />}
            onClick={openRefactorMenu}
          >
            Refactor
          </Button>
        )}
      </div>
      <Findings findings={inSection('table').filter(({ field }) => field !== 'name')} />
      {table.unsupported && (
        <Alert color="yellow" mx="sm" flex="none">
          Tablesmith cannot restate this line of the table, and refuses changes that would: {table.unsupported}
        </Alert>
      )}
      <Tabs className={classes.pages} value={page} onChange={(name) => onPage(name as Page)}>
        <Tabs.List px="sm">
          {PAGE_NAMES.map((name) => {
            const faulty = table.columns.length > 0 && inSection(name).some(isError);
            return (
              <Tabs.Tab key={name} value={name} py={7}>
                {PAGES[name].label}{' '}
                <span className={classes.count} data-faulty={faulty || undefined}>
                  {faulty ? '!' : countOn(name, table) || ''}
                </span>
              </Tabs.Tab>
            );
          })}
          <Tabs.Tab value="dependents" py={7}>
            Dependents
          </Tabs.Tab>
        </Tabs.List>
        <Tabs.Panel value="dependents" className={classes.page}>
          {page === 'dependents' && <DependentsPage tab={tab} entry={entry} editor={editor} plan={plan} />}
        </Tabs.Panel>
        {PAGE_NAMES.map((name) => (
          <Tabs.Panel key={name} value={name} className={classes.page} ref={name === page ? panel : undefined}>
            {name === page && Content && (
              <Content
                entry={entry}
                schema={plan.after}
                connectionId={tab.connectionId}
                problems={inSection(name)}
                base={plan.before}
                edit={editor.edit}
                change={editor.change}
              />
            )}
          </Tabs.Panel>
        ))}
      </Tabs>
    </>
  );
}
