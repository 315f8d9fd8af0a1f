import { Alert, Button, Group, Stack, Text } from '@mantine/core';
import { CodeView } from '@renderer/ui/code';
import { ErrorAlert } from '@renderer/ui/layout';
import type { Backup } from '@shared/backups/backup';
import { countOf } from '@shared/base/format';
import type { ApplyResult } from '@shared/contract/changes';
import type { RunReport } from '@shared/contract/projects';
import { sqlScript } from '@shared/schema/plan';
import { IconCircleCheck } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { openRestoreDialog } from '../../safety-net';

function Statements({ title, sql, height }: { title: string; sql: string[]; height: number }): ReactNode {
  if (sql.length === 0) return null;
  return (
    <div>
      <Text fw={600} mb={3}>
        {title}
      </Text>
      <CodeView code={sqlScript(sql).trimEnd()} label={title} maxHeight={height} wrap />
    </div>
  );
}

export function describeOutcome({ ran, failure }: ApplyResult, report?: RunReport): string {
  const migrated = report && countOf(report.steps.length, 'pending migration');
  if (migrated && !failure)
    return `${migrated}${ran.length > 0 ? ` and ${countOf(ran.length, 'statement')}` : ''} ran.`;
  if (!failure) return `${countOf(ran.length, 'statement')} ran.`;
  return ran.length === 0
    ? 'No statement took effect.'
    : `${countOf(ran.length, 'statement')} ran before it and cannot be rolled back: the server commits each schema change at once.`;
}

interface ApplyOutcomeProps {
  result: ApplyResult;
  /** The pending migrations that ran first. */
  report?: RunReport;
  /** The safety copy that was made first. */
  copy?: Backup;
  onSave(): void;
  close(): void;
}

export function ApplyOutcome({ result, report, copy, onSave, close }: ApplyOutcomeProps): ReactNode {
  const { ran, failure } = result;
  return (
    <Stack gap="sm">
      {failure ? (
        <ErrorAlert title="A statement did not go through" error={failure.error}>
          <Text>{describeOutcome(result)}</Text>
          {failure.restored && (
            <Text>
              The old {failure.restored.kind} {failure.restored.name} was put back.
            </Text>
          )}
        </ErrorAlert>
      ) : (
        <Alert role="status" color="green" title="Applied" icon={<IconCircleCheck size={18} />}>
          {describeOutcome(result, report)}{' '}
          {ran.length > 0 && 'Save the statements as a migration to repeat them on other databases.'}
        </Alert>
      )}
      {report?.steps.flatMap(({ name, warnings }) =>
        warnings.map((warning) => (
          <Alert key={name + warning} color="yellow">
            {name}: {warning}
          </Alert>
        )),
      )}
      {result.warnings?.map((warning) => (
        <Alert key={warning} color="yellow">
          {warning}
        </Alert>
      ))}
      <Statements title="Ran" sql={ran} height={failure ? 110 : 320} />
      {failure && <Statements title="Failed" sql={[failure.statement]} height={110} />}
      {failure && <Statements title="Not run" sql={failure.notRun} height={90} />}
      <Group gap="xs" justify="flex-end">
        {copy && (
          <Button variant="default" mr="auto" onClick={async () => (await openRestoreDialog(copy)) && close()}>
            Put tables back…
          </Button>
        )}
        {!failure && ran.length > 0 && (
          <Button variant="default" onClick={onSave}>
            Save as migration…
          </Button>
        )}
        <Button autoFocus onClick={() => close()}>
          Done
        </Button>
      </Group>
    </Stack>
  );
}
