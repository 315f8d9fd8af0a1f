import { Badge, Table } from '@mantine/core';
import { CONCERNS, type PlanStep } from '@shared/sql/explain/plan';
import type { ReactNode } from 'react';
import classes from './plan.module.css';
import { FIGURE_NAMES, figuresOf } from './plan-figures';

function flatten(step: PlanStep, depth = 0): { step: PlanStep; depth: number }[] {
  return [{ step, depth }, ...step.children.flatMap((child) => flatten(child, depth + 1))];
}

/** One line for each step, indented under the step that it feeds. */
export function PlanTable({ plan }: { plan: PlanStep }): ReactNode {
  const lines = flatten(plan).map((line) => ({ ...line, figures: new Map(figuresOf(line.step)) }));
  const names = FIGURE_NAMES.filter((name) => lines.some(({ figures }) => figures.has(name)));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <div className={classes.table} tabIndex={0}>
      <Table aria-label="Plan" stickyHeader highlightOnHover fz="xs" verticalSpacing={3}>
        <Table.Thead>
          <Table.Tr>
            <Table.Th>Step</Table.Th>
            <Table.Th>Access</Table.Th>
            {names.map((name) => (
              <Table.Th key={name} ta="right">
                {name}
              </Table.Th>
            ))}
            <Table.Th>Details</Table.Th>
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {lines.map(({ step: { title, access, concerns, details }, depth, figures }, index) => (
            <Table.Tr key={index}>
              <Table.Td fw={600} pl={10 + depth * 14}>
                {title}
              </Table.Td>
              <Table.Td>
                {concerns.length === 0 && access}
                {concerns.map((concern) => (
                  <Badge key={concern} color="orange" mr={4}>
                    {CONCERNS[concern].label}
                  </Badge>
                ))}
              </Table.Td>
              {names.map((name) => (
                <Table.Td key={name} ta="right">
                  {figures.get(name)}
                </Table.Td>
              ))}
              <Table.Td>{details.map((detail) => detail.join(': ')).join(' · ')}</Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </div>
  );
}
