import { Badge, Button, Group, SegmentedControl, Text } from '@mantine/core';
import { CodeView } from '@renderer/ui/code';
import { formatDuration } from '@shared/base/format';
import { CONCERNS, type Concern, type PlanStep } from '@shared/sql/explain/plan';
import { IconAlertTriangle, IconCheck } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import classes from './plan.module.css';

const FIGURE = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });

function figuresOf({ rows, cost, actualRows, actualMs, loops }: PlanStep): [string, string][] {
  const counts = { 'Est. rows': rows, Cost: cost, 'Actual rows': actualRows, Loops: loops === 1 ? undefined : loops };
  const shown = Object.entries(counts).flatMap(([name, count]): [string, string][] =>
    count === undefined ? [] : [[name, count < 0.01 && count > 0 ? count.toPrecision(2) : FIGURE.format(count)]],
  );
  return actualMs === undefined
    ? shown
    : [...shown, ['Time', actualMs < 1 ? `${actualMs.toFixed(3)} ms` : formatDuration(actualMs)]];
}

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

export function PlanView({ plan, text, onMeasure }: { plan: PlanStep; text: string; onMeasure(): void }): ReactNode {
  const [view, setView] = useState('Diagram');
  return (
    <>
      <div className={classes.head}>
        <Findings plan={plan} />
        <Button variant="default" flex="none" onClick={onMeasure}>
          Actual figures…
        </Button>
        <SegmentedControl
          flex="none"
          aria-label="View of the plan"
          data={['Diagram', 'Source']}
          value={view}
          onChange={setView}
        />
      </div>
      {view === 'Source' ? (
        <CodeView fill code={text} language="text" label="The plan as the server gave it" />
      ) : (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
        <ul className={classes.diagram} aria-label="Plan" tabIndex={0}>
          <Branch step={plan} />
        </ul>
      )}
    </>
  );
}
