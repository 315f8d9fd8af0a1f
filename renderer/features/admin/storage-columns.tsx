import { Badge } from '@mantine/core';
import { formatBytes, formatCount } from '@shared/base/format';
import type { IndexSummary, Size } from '@shared/contract/admin';
import classes from './admin.module.css';
import type { TableColumn } from './data-table';

const total = ({ dataBytes, indexBytes }: Size): number => dataBytes + indexBytes;

function bytesColumn(title: string, value: (size: Size) => number): TableColumn<Size> {
  return { title, width: 92, numeric: true, value, render: (size) => formatBytes(value(size)) };
}

export function sizeColumns(sizes: Size[], ofTables: boolean): TableColumn<Size>[] {
  const largest = sizes.reduce((most, size) => Math.max(most, total(size)), 1);
  const share = (bytes: number, shade: string): object => ({
    width: `${(bytes / largest) * 100}%`,
    background: `var(--mantine-color-${shade})`,
  });
  return [
    { title: ofTables ? 'Table' : 'Database', value: ({ name }) => name },
    { title: ofTables ? 'Engine' : 'Tables', width: 84, numeric: !ofTables, value: ({ detail }) => detail },
    {
      title: 'Rows, about',
      width: 116,
      numeric: true,
      value: ({ rows }) => rows,
      render: ({ rows }) => formatCount(rows),
    },
    bytesColumn('Data', ({ dataBytes }) => dataBytes),
    bytesColumn('Indexes', ({ indexBytes }) => indexBytes),
    bytesColumn('Free', ({ freeBytes }) => freeBytes),
    bytesColumn('Total', total),
    {
      title: 'Data and indexes',
      width: 150,
      value: total,
      render: ({ dataBytes, indexBytes }) => (
        <div className={classes.bar}>
          <div style={share(dataBytes, 'indigo-5')} />
          <div style={share(indexBytes, 'orange-5')} />
        </div>
      ),
    },
  ];
}

export const INDEX_COLUMNS: TableColumn<IndexSummary>[] = [
  { title: 'Table', width: 190, value: ({ table }) => table },
  { title: 'Index', width: 190, value: ({ name }) => name },
  { title: 'Columns', code: true, value: ({ definition }) => definition },
  {
    title: 'Size',
    width: 92,
    numeric: true,
    value: ({ bytes }) => bytes ?? -1,
    render: ({ bytes }) => (bytes === null ? '–' : formatBytes(bytes)),
  },
  {
    title: 'Duplicate of',
    width: 190,
    value: ({ coveredBy }) => coveredBy ?? '',
    render: ({ coveredBy }) => coveredBy && <Badge color="yellow">{coveredBy}</Badge>,
  },
];
