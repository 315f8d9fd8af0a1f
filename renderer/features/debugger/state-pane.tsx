import { Stack, Table, Text, TextInput, UnstyledButton } from '@mantine/core';
import { notify } from '@renderer/base/notify';
import { IconButton } from '@renderer/ui/layout';
import type { Recording } from '@shared/debugger/recording';
import { parseWatch } from '@shared/debugger/watch';
import { IconArrowBarToRight } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import classes from './debugger.module.css';

interface StatePaneProps {
  recording: Recording;
  /** The step at which the run stands, and that of the chosen call on its stack. */
  step: number;
  shown: number;
  onShow(step: number): void;
  onGoTo(step: number): void;
}

function Heading({ children }: { children: string }): ReactNode {
  return (
    <Text size="xs" fw={600} c="dimmed" px="sm" pt="xs" pb={2}>
      {children}
    </Text>
  );
}

export function StatePane({ recording, step, shown, onShow, onGoTo }: StatePaneProps): ReactNode {
  const [problem, setProblem] = useState<string>();
  function continueUntil(text: string): void {
    const watch = parseWatch(text);
    const next = watch && recording.nextMatch(step, watch);
    if (next !== undefined) onGoTo(next);
    else setProblem(watch ? 'That does not come true at any later step.' : 'Compare a variable with a value: id = 42.');
  }
  function goToChange(name: string): void {
    const next = recording.nextChange(shown, name);
    if (next === undefined) notify(`${name} does not change again in this call.`, 'info');
    else onGoTo(next);
  }
  return (
    <Stack gap={0}>
      <TextInput
        mx="sm"
        mt="xs"
        aria-label="Continue until"
        placeholder="Continue until, such as id = 42"
        spellCheck={false}
        error={problem}
        onChange={() => setProblem(undefined)}
        onKeyDown={({ key, currentTarget }) => key === 'Enter' && continueUntil(currentTarget.value)}
      />
      <Heading>Call stack</Heading>
      <Stack gap={0} component="nav" aria-label="Call stack">
        {recording.stackAt(step).map((at) => (
          <UnstyledButton key={at} className={classes.frame} aria-current={at === shown} onClick={() => onShow(at)}>
            {recording.steps[at]?.program.name}, line {recording.steps[at]?.point.line}
          </UnstyledButton>
        ))}
      </Stack>
      <Heading>Variables</Heading>
      <Table aria-label="Variables" className={classes.values} horizontalSpacing="sm" verticalSpacing={1}>
        <Table.Tbody>
          {recording.valuesAt(shown).map(({ name, type, text, changed }) => (
            <Table.Tr key={name} data-changed={changed || undefined}>
              <Table.Th scope="row" title={type} w={1} fw={changed ? 700 : 400}>
                <span>{name}</span>
              </Table.Th>
              <Table.Td px={0}>{text || <i>{text === null ? 'NULL' : 'empty'}</i>}</Table.Td>
              <Table.Td w={30} px={0}>
                <IconButton
                  size="sm"
                  label={`Go to the next change of ${name}`}
                  icon={IconArrowBarToRight}
                  onClick={() => goToChange(name)}
                />
              </Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Stack>
  );
}
