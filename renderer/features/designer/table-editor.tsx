import { Alert, Badge, Tabs, TextInput } from '@mantine/core';
import { useTabCommands } from '@renderer/workspace/commands';
import type { Tab, TabCommand } from '@renderer/workspace/tabs';
import { type Plan, primaryKeyOf } from '@shared/schema/model';
import { addColumn, addPreset, missingPresetColumns } from '@shared/schema-edit/columns';
import type { TableDraft } from '@shared/schema-edit/draft';
import { addCheck, addForeignKey, addIndex } from '@shared/schema-edit/keys';
import { typeTableName } from '@shared/schema-edit/names';
import { errorIn, isError, type Problem, type Section } from '@shared/schema-edit/problem';
import { type ReactNode, useRef } from 'react';
import { flushSync } from 'react-dom';
import { ChecksPage } from './checks-page';
import { ColumnsPage } from './columns-page';
import classes from './designer.module.css';
import { Findings, type PageProps } from './fields';
import { ForeignKeysPage } from './foreign-keys-page';
import { IndexesPage } from './indexes-page';
import { OptionsPage } from './options-page';
import type { DraftEditor } from './use-draft';

export type Page = Exclude<Section, 'table'>;

const PAGES: Record<Page, { label: string; Content(props: PageProps): ReactNode }> = {
  columns: { label: 'Columns', Content: ColumnsPage },
  indexes: { label: 'Indexes', Content: IndexesPage },
  foreignKeys: { label: 'Foreign keys', Content: ForeignKeysPage },
  checks: { label: 'Checks', Content: ChecksPage },
  options: { label: 'Options', Content: OptionsPage },
};
const PAGE_NAMES = Object.keys(PAGES) as Page[];

const PRESETS = [
  { preset: 'id', title: 'Add id' },
  { preset: 'timestamps', title: 'Add timestamps' },
  { preset: 'soft-delete', title: 'Add soft delete' },
] as const;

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
  const panel = useRef<HTMLDivElement>(null);

  /** Adds an item on its page, and puts the cursor in its first field. */
  function adder(on: Page, title: string, add: (entry: TableDraft) => TableDraft, shortcut?: string): TabCommand {
    function run(): void {
      flushSync(() => {
        onPage(on);
        editor.edit(add);
      });
      const field = [...(panel.current?.querySelectorAll<HTMLElement>('[data-first-field]') ?? [])].at(-1);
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
    options: [],
  };
  useTabCommands(tab, Object.values(actions).flat());

  const inSection = (section: Section): Problem[] => problems.filter((problem) => problem.section === section);
  const { Content } = PAGES[page];
  return (
    <>
      <div className={classes.heading}>
        <TextInput
          aria-label="Table name"
          className={classes.tableName}
          size="sm"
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
          <Badge mt={9} color={original ? 'yellow' : 'green'}>
            {original ? `Renamed from ${original.name}` : 'New table'}
          </Badge>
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
              <Tabs.Tab key={name} value={name} py={8}>
                {PAGES[name].label}{' '}
                <span className={classes.count} data-faulty={faulty || undefined}>
                  {faulty ? '!' : name !== 'options' && (table[name].length || '')}
                </span>
              </Tabs.Tab>
            );
          })}
        </Tabs.List>
        {PAGE_NAMES.map((name) => (
          <Tabs.Panel key={name} value={name} className={classes.page} ref={name === page ? panel : undefined}>
            {name === page && (
              <Content
                entry={entry}
                schema={plan.after}
                connectionId={tab.connectionId}
                problems={inSection(name)}
                actions={actions[name]}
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
