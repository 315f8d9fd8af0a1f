import { Button, Table, Text } from '@mantine/core';
import { openDialog } from '@renderer/ui/dialogs';
import type { MAINTENANCE } from '@shared/admin/model';
import { countOf } from '@shared/base/format';
import { confirmAction } from './action-dialog';

type Operation = (typeof MAINTENANCE)[number];

export const OPERATIONS: Record<Operation, { verb: string; does: string }> = {
  ANALYZE: { verb: 'Analyze', does: 'Refreshes the statistics that the optimiser plans with. It is quick.' },
  OPTIMIZE: {
    verb: 'Optimize',
    does: 'Rebuilds each table to give back free space. It needs room for a second copy, and may block writes while it runs.',
  },
  CHECK: {
    verb: 'Check',
    does: 'Reads each table and its indexes in search of damage. It may block writes while it runs.',
  },
};

/** Shows the SQL, runs it, and shows what the server reports, with problems first. */
export async function maintain(
  connectionId: string,
  operation: Operation,
  database: string,
  tables: string[],
): Promise<void> {
  const { verb, does } = OPERATIONS[operation];
  const title = `${verb} ${tables.length === 1 ? tables[0] : countOf(tables.length, 'table')}`;
  const action = { do: 'maintain', operation, database, tables } as const;
  const messages = await confirmAction(title, { connectionId, action, submitLabel: verb, message: does });
  if (!messages) return;
  const problems = messages.filter(({ level, text }) => /error|warning/i.test(level) || /failed|corrupt/i.test(text));
  await openDialog({ title, size: 'xl' }, (close) => (
    <>
      <Text role="status" fw={500} c={problems.length > 0 ? 'red' : undefined} mb="xs">
        {problems.length > 0
          ? `The server reported ${countOf(problems.length, 'problem')}.`
          : 'Finished with no problems.'}
      </Text>
      <Table
        fz="xs"
        verticalSpacing={4}
        data={{
          head: ['Table', 'Kind', 'Message'],
          body: [...new Set([...problems, ...messages])].map(({ subject, level, text }) => [subject, level, text]),
        }}
      />
      <Button display="block" ml="auto" mt="sm" data-autofocus onClick={() => close()}>
        Done
      </Button>
    </>
  ));
}
