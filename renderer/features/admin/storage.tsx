import { SegmentedControl, Select } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { EmptyState, Toolbar } from '@renderer/ui/layout';
import { openTab, updateTab } from '@renderer/workspace/tabs';
import { MAINTENANCE } from '@shared/admin/model';
import { type IndexSummary, listIndexes, listSizes } from '@shared/contract/admin';
import { listDatabases } from '@shared/contract/explorer';
import { IconCircleCheck, IconRefresh, IconTable } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { confirmAction } from './action-dialog';
import { DataTable } from './data-table';
import { maintain, OPERATIONS } from './maintenance';
import { CommandButtons, Filter, Loaded, matches, type ViewCommand, type ViewProps } from './parts';
import { INDEX_COLUMNS, sizeColumns } from './storage-columns';

type List = 'tables' | 'indexes' | 'duplicates' | 'keyless';

const indexKey = ({ table, name }: IndexSummary): string => JSON.stringify([table, name]);
const text = (value: unknown): string | undefined => (typeof value === 'string' && value ? value : undefined);

export function Storage(view: ViewProps): ReactNode {
  const { database, table } = view.tab.params;
  return (
    <StorageOf key={JSON.stringify([database, table])} view={view} database={text(database)} table={text(table)} />
  );
}

function StorageOf({ view, database, table }: { view: ViewProps; database?: string; table?: string }): ReactNode {
  const { tab, connectionId, readOnly } = view;
  const [list, setList] = useState<List>('tables');
  const [filter, setFilter] = useState(table ?? '');
  const [selected, setSelected] = useState(table);
  const databases = useRoute(listDatabases, { connectionId }, { followsSchema: true });
  const sizes = useRoute(listSizes, { connectionId, database }, { followsSchema: true });
  const report = useRoute(listIndexes, database ? { connectionId, database } : null, { followsSchema: true });
  const choose = (name: string | null): void => updateTab(tab.id, { params: { section: 'storage', database: name } });

  const keyless = new Set(report.data?.withoutPrimaryKey);
  const duplicates = report.data?.indexes.filter(({ coveredBy }) => coveredBy) ?? [];
  const ofIndexes = list === 'indexes' || list === 'duplicates';
  const tables = (sizes.data ?? []).filter(
    ({ name }) => matches(filter, name) && (list !== 'keyless' || keyless.has(name)),
  );
  const indexes = (list === 'duplicates' ? duplicates : (report.data?.indexes ?? [])).filter((index) =>
    matches(filter, index.table, index.name, index.definition),
  );
  const index = indexes.find((candidate) => indexKey(candidate) === selected);
  const chosen = tables.find(({ name }) => name === selected)?.name;
  const design = (name?: string): unknown =>
    name && openTab({ kind: 'designer', key: name, title: name, connectionId, database, params: { table: name } });

  function listCommands(inDatabase: string): ViewCommand[] {
    if (list === 'keyless')
      return [{ id: 'admin.design', title: 'Open in the designer', disabled: !chosen, run: () => design(chosen) }];
    if (list === 'tables') {
      return MAINTENANCE.map((operation) => ({
        id: `admin.${operation}`,
        title: `${OPERATIONS[operation].verb} ${chosen ?? 'the listed tables'}…`,
        label: `${OPERATIONS[operation].verb}…`,
        disabled: readOnly || tables.length === 0,
        run: () => maintain(connectionId, operation, inDatabase, chosen ? [chosen] : tables.map(({ name }) => name)),
      }));
    }
    const drop = (): unknown =>
      index &&
      confirmAction(`Drop the index ${index.name}?`, {
        connectionId,
        action: { do: 'drop-index', database: inDatabase, table: index.table, index: index.name },
        submitLabel: 'Drop index',
        danger: true,
        message: `${index.coveredBy} serves the same searches. A query that names ${index.name} in an index hint will fail. To get a migration file instead, remove it in the designer.`,
      });
    return [
      {
        id: 'admin.design',
        title: 'Open in the designer',
        label: 'Design',
        disabled: !index,
        run: () => design(index?.table),
      },
      { id: 'admin.dropIndex', title: 'Drop duplicate…', disabled: readOnly || !index?.coveredBy, run: drop },
    ];
  }

  const refresh = {
    id: 'admin.refresh',
    title: 'Refresh',
    icon: IconRefresh,
    shortcut: 'F5',
    run: () => Promise.all([sizes.refetch(), database && report.refetch()]),
  };
  const counted = (label: string, count: number): string => (report.data ? `${label} (${count})` : label);
  const allClear =
    !filter &&
    { duplicates: 'No duplicate indexes', keyless: 'Every table has a primary key', tables: '', indexes: '' }[list];
  const empty = allClear ? (
    <EmptyState icon={IconCircleCheck} title={allClear} />
  ) : (
    <EmptyState icon={IconTable} title="Nothing to show">
      Clear the filter, or choose another database.
    </EmptyState>
  );
  const selection = { selected, onSelect: setSelected, empty };
  return (
    <>
      <Toolbar end={<CommandButtons view={view} commands={[...(database ? listCommands(database) : []), refresh]} />}>
        <Select
          aria-label="Database"
          placeholder="All databases"
          w={160}
          searchable
          clearable
          clearButtonProps={{ 'aria-label': 'Show all databases' }}
          data={databases.data ?? []}
          value={database ?? null}
          onChange={choose}
        />
        {database && (
          <SegmentedControl
            aria-label="List"
            value={list}
            onChange={(value) => setList(value as List)}
            data={[
              { value: 'tables', label: 'Tables' },
              { value: 'indexes', label: 'Indexes' },
              { value: 'duplicates', label: counted('Duplicates', duplicates.length) },
              { value: 'keyless', label: counted('No primary key', keyless.size) },
            ]}
          />
        )}
        <Filter label="Filter by name" width={140} value={filter} onChange={setFilter} />
      </Toolbar>
      {ofIndexes ? (
        <Loaded query={report}>
          {() => <DataTable label="Indexes" columns={INDEX_COLUMNS} rows={indexes} keyOf={indexKey} {...selection} />}
        </Loaded>
      ) : (
        <Loaded query={sizes}>
          {(all) => (
            <DataTable
              label="Sizes"
              columns={sizeColumns(all, Boolean(database))}
              rows={tables}
              keyOf={({ name }) => name}
              onOpen={({ name }) => (database ? design(name) : choose(name))}
              initialSort={{ title: 'Total', descending: true }}
              {...selection}
            />
          )}
        </Loaded>
      )}
    </>
  );
}
