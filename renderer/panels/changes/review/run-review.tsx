import { Button, Group, Text } from '@mantine/core';
import { silentChangeNote } from '@shared/codegen/migrations/row-findings';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { RunReport } from '@shared/contract/projects';
import type { ProjectInfo } from '@shared/projects/model';
import { narrowPlan, ResolvedPlan } from '@shared/schema/plan';
import { type ReactNode, useMemo, useState } from 'react';
import { tryTo } from '../try-to';
import { ChangeList } from './change-list';
import { RiskReport } from './risk-report';
import { useRowCheck } from './row-check';

interface RunReviewProps {
  report: RunReport;
  target: DatabaseRef;
  project: Pick<ProjectInfo, 'strict' | 'format'>;
}

/** The review of a dry run. Locks take a scratch database, which a dry run makes only on request. */
export function RunReview({ report: { steps, plan: whole }, target, project }: RunReviewProps): ReactNode {
  const [asked, setAsked] = useState(false);
  const plan = useMemo(() => whole && tryTo(() => narrowPlan(ResolvedPlan.of(whole))).value, [whole]);
  const rowCheck = useRowCheck(plan, target);
  const altersTables = plan?.changes.some(({ kind }) => kind === 'alter-table' || kind === 'drop-table');
  return (
    <>
      {altersTables && !asked && (
        <Group>
          <Button variant="default" onClick={() => setAsked(true)}>
            Show locks, sizes and rows
          </Button>
        </Group>
      )}
      {plan && asked && (
        <>
          <Text c="dimmed">The run as a whole:</Text>
          <RiskReport
            plan={plan}
            changes={plan.changes}
            target={target}
            strict={project.strict}
            waiting={false}
            rowCheck={rowCheck}
            cutNote={silentChangeNote(project.format)}
          />
        </>
      )}
      {asked && <Text c="dimmed">Statement by statement:</Text>}
      <ChangeList changes={steps.flatMap(({ changes = [] }) => changes)} />
    </>
  );
}
