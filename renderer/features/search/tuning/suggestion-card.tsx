import { Button, Group, Text } from '@mantine/core';
import type { Params } from '@shared/contract/search';
import { planSearch } from '@shared/search/plan/plan';
import { dialsOf, RANKERS } from '@shared/search/plan/rankers';
import type { Tuning } from '@shared/search/plan/relevance';
import { keyInfo } from '@shared/search/syntax/keys';
import type { Suggestion } from '@shared/search/tuning/suggest';
import type { ReactNode } from 'react';
import { useWorkbench } from '../workbench';
import { Change, formatMeasure } from './figures';
import classes from './tuning.module.css';

/** Each number and switch of one ranker, by its label. */
function settingsShown(params: Params, tuning: Tuning): Map<string, string | number> {
  const { switches } = RANKERS[tuning.ranker];
  const isSuper = tuning.ranker === 'super';
  return new Map<string, string | number>([
    ...(isSuper
      ? [['Proximity', 'off'] as const, ['Count inside words', tuning.insideWords ? 'yes' : 'no'] as const]
      : []),
    ...dialsOf(tuning).map(({ label, value }) => [label, value] as const),
    ...[...switches, { key: 'where', values: [] }].map(
      ({ key, values }) => [keyInfo(key)?.label ?? key, params[key] ?? values[0] ?? ''] as const,
    ),
  ]);
}

function Changes({ start, params, tuning }: { start: Params; params: Params; tuning: Tuning }): ReactNode {
  const { schema } = useWorkbench();
  const untuned = planSearch(schema, { query: '', params: { ...start, ranker: tuning.ranker } }).tuning;
  const earlier = settingsShown(start, untuned);
  const changed = [...settingsShown(params, tuning)].filter(([label, value]) => earlier.get(label) !== value);
  return (
    <ul>
      {changed.map(([label, value]) => (
        <li key={label}>
          {label} {earlier.has(label) && `${earlier.get(label)} → `}
          <b>{value}</b>
        </li>
      ))}
      {changed.length === 0 && <li>As it stands</li>}
    </ul>
  );
}

interface SuggestionCardProps {
  suggestion: Suggestion;
  /** The settings that the search for better ones began from. */
  start: Params;
  onAccept(params: Params): void;
  onDismiss(): void;
}

export function SuggestionCard({ suggestion, start, onAccept, onDismiss }: SuggestionCardProps): ReactNode {
  const { params, tuning, fitted, heldOut, queries, folds, rankers, notes } = suggestion;
  const found = fitted.after > fitted.before;
  return (
    <section className={classes.suggestion} aria-label="Suggested settings">
      <Group gap="xs" wrap="nowrap" align="flex-start">
        {found ? (
          <div>
            <Text fw={600}>
              nDCG@10 on unseen queries: {formatMeasure(heldOut.before)} → {formatMeasure(heldOut.after)}{' '}
              <Change {...heldOut} /> with {RANKERS[tuning.ranker].label}
            </Text>
            <Text size="xs" c="dimmed">
              Each of {queries} queries was judged by settings fitted without it, in {folds} folds. The settings below
              are fitted to all of them.
              {heldOut.after <= heldOut.before &&
                ' They did no better on unseen queries, so rate more queries before you rely on them.'}
            </Text>
          </div>
        ) : (
          <Text>
            No better settings were found for these fields. Add a field or a multiplier, or rate more results.
          </Text>
        )}
        <Button ml="auto" flex="none" variant="default" onClick={onDismiss}>
          Dismiss
        </Button>
        {found && (
          <Button flex="none" onClick={() => onAccept(params)}>
            Accept
          </Button>
        )}
      </Group>
      <table aria-label="The best of each ranker">
        <thead>
          <tr>
            <th>Ranker</th>
            <th>Unseen</th>
            <th>Fitted</th>
            <th colSpan={2}>Changes</th>
          </tr>
        </thead>
        <tbody>
          {rankers.map((one) => {
            const { label } = RANKERS[one.tuning.ranker];
            return (
              <tr key={label}>
                <th scope="row">{label}</th>
                <td>{formatMeasure(one.heldOut.after)}</td>
                <td>{formatMeasure(one.fitted.after)}</td>
                <td>
                  <Changes start={start} {...one} />
                </td>
                <td>
                  <Button
                    variant="default"
                    size="compact-xs"
                    aria-label={`Use ${label}`}
                    onClick={() => onAccept(one.params)}
                  >
                    Use
                  </Button>
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
      {notes.map((note) => (
        <Text key={note} size="xs" c="dimmed">
          {note}
        </Text>
      ))}
    </section>
  );
}
