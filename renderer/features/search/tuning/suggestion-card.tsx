import { Button, Group, Text } from '@mantine/core';
import type { Tuning } from '@shared/search/plan/relevance';
import type { Suggestion } from '@shared/search/tuning/suggest';
import type { ReactNode } from 'react';
import playground from '../playground.module.css';
import { fieldColour, useWorkbench } from '../workbench';
import { Change, formatMeasure } from './figures';
import classes from './tuning.module.css';

function numbersOf({ fields, proximity, multipliers }: Tuning): { name: string; label: string; value: number }[] {
  return [
    ...fields.map(({ name, weight }) => ({ name, label: name, value: weight })),
    ...(proximity === null ? [] : [{ name: '', label: 'proximity', value: proximity }]),
    ...multipliers.map(({ name, weight }) => ({ name: '', label: `× ${name}`, value: weight })),
  ];
}

interface SuggestionCardProps {
  suggestion: Suggestion;
  /** The weights that the search for better ones began from. */
  start: Tuning;
  onAccept(): void;
  onDismiss(): void;
}

export function SuggestionCard({
  suggestion: { tuning, fitted, heldOut, queries, folds },
  start,
  onAccept,
  onDismiss,
}: SuggestionCardProps): ReactNode {
  const { schema } = useWorkbench();
  const earlier = numbersOf(start);
  const found = fitted.after > fitted.before;
  return (
    <section className={classes.suggestion} aria-label="Suggested weights">
      <Group gap="xs" wrap="nowrap" align="flex-start">
        {found ? (
          <div>
            <Text fw={600}>
              nDCG@10 on unseen queries: {formatMeasure(heldOut.before)} → {formatMeasure(heldOut.after)}{' '}
              <Change {...heldOut} />
            </Text>
            <Text size="xs" c="dimmed">
              Each of {queries} queries was judged by weights fitted without it, in {folds} folds. The weights below are
              fitted to all of them, and reach {formatMeasure(fitted.after)} there.
              {heldOut.after <= heldOut.before && ' That gain may be chance: rate more queries before you rely on it.'}
            </Text>
          </div>
        ) : (
          <Text>
            No better weights were found for these fields. Add a field, proximity or a multiplier, or rate more results.
          </Text>
        )}
        <Button ml="auto" flex="none" variant="default" onClick={onDismiss}>
          Dismiss
        </Button>
        {found && (
          <Button flex="none" onClick={onAccept}>
            Accept
          </Button>
        )}
      </Group>
      {found && (
        <ul>
          {numbersOf(tuning).map(({ name, label, value }, at) => (
            <li key={label} style={fieldColour(schema, name)}>
              <span className={playground.dot} /> {label} {earlier[at]?.value !== value && `${earlier[at]?.value} → `}
              <b>{value}</b>
            </li>
          ))}
        </ul>
      )}
    </section>
  );
}
