import { NavLink, Text } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { type CloseDialog, openDialog } from '@renderer/ui/dialogs';
import { ErrorAlert, Loading } from '@renderer/ui/layout';
import { countOf } from '@shared/base/format';
import { type ReferringRows, referringRows, type TableRef } from '@shared/contract/query';
import type { ReactNode } from 'react';

type Request = TableRef & { row: { column: string; value: string | null }[] };

function ReferringList({ request, close }: { request: Request; close: CloseDialog<ReferringRows> }): ReactNode {
  const { data, error, isFetching } = useRoute(referringRows, request, { staleTime: 0 });
  if (error) return <ErrorAlert error={error} />;
  if (!data || isFetching) return <Loading />;
  if (data.length === 0) return <Text>No foreign key points at {request.table}.</Text>;
  const first = data.find(({ count }) => count);
  return data.map((found, index) => {
    const { from, count = 0, more, problem } = found;
    const table = from.database === request.database ? from.table : `${from.database}.${from.table}`;
    return (
      <NavLink
        key={index}
        component="button"
        autoFocus={found === first}
        label={`${table} (${from.columns.join(', ')})`}
        disabled={!found.filters}
        rightSection={
          <Text size="xs" c={count > 0 ? undefined : 'dimmed'}>
            {problem ?? `${more ? 'more than ' : ''}${countOf(count, 'row')}`}
          </Text>
        }
        onClick={() => close(found)}
      />
    );
  });
}

/** Lists the foreign keys that point at a row. Resolves to the one that was chosen. */
export function chooseReferringRows(request: Request): Promise<ReferringRows | undefined> {
  return openDialog<ReferringRows>({ title: `Rows that point at this row of ${request.table}`, size: 560 }, (close) => (
    <ReferringList request={request} close={close} />
  ));
}
