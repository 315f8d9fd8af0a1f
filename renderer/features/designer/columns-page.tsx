import { EmptyState } from '@renderer/ui/layout';
import { originalColumn } from '@shared/schema-edit/columns';
import { isInPrimaryKey } from '@shared/schema-edit/keys';
import { IconColumns3 } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { ColumnRow } from './column-row';
import classes from './columns.module.css';
import { ActionButtons, Findings, type PageProps } from './fields';

export function ColumnsPage({ entry, schema, connectionId, problems, actions, edit, change }: PageProps): ReactNode {
  const { table, tracks, original } = entry;
  if (table.columns.length === 0) {
    return (
      <EmptyState icon={IconColumns3} title="No columns yet" actions={<ActionButtons actions={actions} />}>
        Most tables start with an id. The SQL and the migration appear on the right as you go.
      </EmptyState>
    );
  }
  const dropped = original?.columns.filter(({ name }) => !tracks.some(({ origin }) => origin === name)) ?? [];
  const dropping = `Dropping ${dropped.map(({ name }) => name).join(', ')} deletes the values stored there.`;
  return (
    <>
      <div className={classes.list}>
        <div className={`${classes.cells} ${classes.header}`} aria-hidden>
          <span />
          <span>Key</span>
          <span>Name</span>
          <span>Type</span>
          <span>Length</span>
          <span>Null</span>
          <span>Default</span>
          <span>More</span>
        </div>
        {table.columns.map((column, at) => (
          <ColumnRow
            key={tracks[at]?.id}
            at={at}
            column={column}
            typedName={tracks[at]?.typedName}
            original={originalColumn(entry, at)}
            isNew={original !== undefined && tracks[at]?.origin === undefined}
            isKey={isInPrimaryKey(table, column.name)}
            options={table.options}
            vendor={schema.vendor}
            connectionId={connectionId}
            findings={problems.filter((problem) => problem.at === at)}
            edit={edit}
            change={change}
          />
        ))}
        <Findings findings={problems.filter(({ at }) => at === undefined)} />
        {dropped.length > 0 && <Findings findings={[{ field: 'list', level: 'warning', message: dropping }]} />}
      </div>
      <ActionButtons actions={actions} />
    </>
  );
}
