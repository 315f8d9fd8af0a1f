import { Badge, Button, Group, SegmentedControl, Text } from '@mantine/core';
import { usePreference } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { CONCERNS, type Concern, type PlanStep } from '@shared/sql/explain/plan';
import { IconAlertTriangle, IconCheck } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { z } from 'zod';
import classes from './plan.module.css';
import { figuresOf } from './plan-figures';
import { PlanTable } from './plan-table';

const View = z.enum(['Diagram', 'Table', 'Source']);

/** A step, and to its right the steps that feed it. */
function Branch({ step }: { step: PlanStep }): ReactNode {
  const { title, access, concerns, details, children } = step;
  const figures = figuresOf(step);
  return (
    <li className={classes.branch}>
      <div className={classes.step} data-concern={concerns.length > 0 || undefined}>
        <Group gap="xs" justify="space-between">
          <Text fw={600}>{title}</Text>
          {concerns.map((concern) => (
            <Badge key={concern} color="orange">
              {CONCERNS[concern].label}
            </Badge>
          ))}
          {access && concerns.length === 0 && <Badge color="gray">{access}</Badge>}
        </Group>
        {figures.length + details.length > 0 && (
          <dl>
            {[...figures, ...details].map(([name, value]) => (
              <div key={name}>
                <dt>{name}</dt>
                <dd title={value}>{value}</dd>
              </div>
            ))}
          </dl>
        )}
      </div>
      {children.length > 0 && (
        <ul className={classes.inputs}>
          {children.map((child, index) => (
            <Branch key={index} step={child} />
          ))}
        </ul>
      )}
    </li>
  );
}

function findings(step: PlanStep): { concern: Concern; title: string }[] {
  return [...step.children.flatMap(findings), ...step.concerns.map((concern) => ({ concern, title: step.title }))];
}

function Findings({ plan }: { plan: PlanStep }): ReactNode {
  const found = findings(plan);
  const lines = [...new Set(found.map(({ concern }) => concern))].map((concern) => {
    const tables = found.filter((finding) => finding.concern === concern && concern.startsWith('full'));
    const { label, advice } = CONCERNS[concern];
    return (
      <li key={concern}>
        <IconAlertTriangle size={14} color="var(--mantine-color-orange-text)" />
        <span>
          <strong>{tables.length > 0 ? `${label} of ${tables.map(({ title }) => title).join(', ')}` : label}.</strong>{' '}
          {advice}
        </span>
      </li>
    );
  });
  return (
    <ul className={classes.findings} aria-label="Findings">
      {lines}
      {lines.length === 0 && (
        <li>
          <IconCheck size={14} color="var(--mantine-color-green-text)" />
          Nothing to call out: no scan, sort or temporary table.
        </li>
      )}
    </ul>
  );
}

export function PlanView({ plan, text, onMeasure }: { plan: PlanStep; text: string; onMeasure?(): void }): ReactNode {
  const [view, setView] = usePreference('planView', View, 'Diagram');
  return (
    <>
      <div className={classes.head}>
        <Findings plan={plan} />
        {onMeasure && (
          <Button variant="default" flex="none" onClick={onMeasure}>
            Actual figures…
          </Button>
        )}
        <SegmentedControl
          flex="none"
          aria-label="View of the plan"
          data={View.options}
          value={view}
          onChange={(next) => setView(View.parse(next))}
        />
      </div>
      {view === 'Table' && <PlanTable plan={plan} />}
      {view === 'Source' && <CodeView fill code={text} language="text" label="The plan as the server gave it" />}
      {view === 'Diagram' && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
        <ul className={classes.diagram} aria-label="Plan" tabIndex={0}>
          <Branch step={plan} />
        </ul>
      )}
    </>
  );
}
