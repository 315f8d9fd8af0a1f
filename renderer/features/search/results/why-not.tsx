import { Badge, CloseButton, Group, Loader, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useRoute } from '@renderer/host';
import { ErrorAlert } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { explainRow, type RowVerdicts } from '@shared/contract/search';
import { plainOf } from '@shared/search/engine/excerpt';
import type { Verdict } from '@shared/search/engine/verdicts';
import { IconCheck, IconHelpCircle, IconX } from '@tabler/icons-react';
import { type ReactNode, useRef, useState } from 'react';
import { useRatings } from '../tuning/use-ratings';
import { ReadButton, WholeRow } from '../tuning/whole-row';
import { useLive, useWorkbench } from '../workbench';
import { RatingButtons } from './pieces';
import { ResultCard } from './result-card';
import classes from './results.module.css';

const PAUSE_MS = 250;

function reason({ terms, holds }: Verdict): string {
  const quoted = (negated: boolean, found: boolean): string =>
    terms
      .filter((term) => term.negated === negated && term.found === found)
      .map(({ text }) => `“${text}”`)
      .join(', ');
  const [lacking, vetoed] = [quoted(false, false), quoted(true, true)];
  const parts = [
    vetoed && `It has ${vetoed}, which is excluded.`,
    lacking && (holds === undefined || terms.length > 1) && `It lacks ${lacking}.`,
    holds !== undefined && (holds ? `The row has: ${holds}` : 'The row has no value there.'),
  ];
  return parts.filter(Boolean).join(' ');
}

export function VerdictList({ verdicts }: { verdicts: Verdict[] }): ReactNode {
  return (
    <ul className={classes.verdicts}>
      {verdicts
        .toSorted((a, b) => Number(a.passed) - Number(b.passed))
        .map((verdict, at) => (
          <li key={at} data-passed={verdict.passed}>
            {verdict.passed ? <IconCheck size={14} aria-label="Passes" /> : <IconX size={14} aria-label="Fails" />}
            <span>
              <code>{verdict.label}</code> {!verdict.passed && reason(verdict)}
            </span>
          </li>
        ))}
    </ul>
  );
}

/** A row that matches is shown as a result, with its arithmetic open if it is the only one asked about. */
function Explanation({ row, alone }: { row: RowVerdicts; alone: boolean }): ReactNode {
  const { id, verdicts, rank, onPage, result } = row;
  const { schema } = useWorkbench();
  const { ratings, rate } = useRatings();
  const [reading, setReading] = useState(false);
  const title = plainOf(row.title);
  return (
    <div className={classes.explanation}>
      <Group gap="xs" wrap="nowrap">
        <Text fw={600} truncate>
          {title}
        </Text>
        <span className={classes.facts}>#{id}</span>
        {!result && <ReadButton title={title} reading={reading} onRead={setReading} />}
        <Badge ml="auto" flex="none" color={rank === undefined ? 'red' : onPage ? 'green' : 'yellow'}>
          {rank === undefined
            ? 'Left out'
            : `Matches, in place ${rank}${onPage ? '' : ': outside the limit and offset'}`}
        </Badge>
        {!result && rate && <RatingButtons id={id} title={title} value={ratings.get(id)} onRate={rate} />}
      </Group>
      <VerdictList verdicts={verdicts} />
      {reading && !result && <WholeRow id={id} />}
      {result && (
        <ol className={classes.list} aria-label="As a result">
          <ResultCard
            schema={schema}
            row={result}
            longest={Math.abs(result.score ?? 0)}
            rating={ratings.get(id)}
            startsOpen={alone}
            onRate={rate}
          />
        </ol>
      )}
    </div>
  );
}

export function WhyNotInput({ value, onChange }: { value: string; onChange(text: string): void }): ReactNode {
  const { tab } = useWorkbench();
  const input = useRef<HTMLInputElement>(null);
  useTabCommands(tab, [
    {
      id: 'search.whyNot',
      title: 'Search: why not this row?',
      icon: IconHelpCircle,
      run: () => input.current?.select(),
    },
  ]);
  return (
    <TextInput
      ref={input}
      ml="auto"
      flex="0 1 240px"
      aria-label="Why not this row?"
      placeholder="Why not this row? Id or title"
      maxLength={500}
      leftSection={<IconHelpCircle size={14} />}
      rightSection={value && <CloseButton size="sm" aria-label="Clear the question" onClick={() => onChange('')} />}
      value={value}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}

export function WhyNotAnswer({ question }: { question: string }): ReactNode {
  const { source } = useWorkbench();
  const asked = useLive(({ answered }) => ({ search: answered?.search, now: answered?.now }));
  // Finding a row can take a scan of the table, so it waits for typing and dragging to pause.
  const [{ search, now }] = useDebouncedValue(asked, PAUSE_MS);
  const [row] = useDebouncedValue(question.trim().replace(/^#(?=\d+$)/, ''), PAUSE_MS);
  const answer = useRoute(explainRow, search && now ? { source, search, now, row } : null, { keepPrevious: true });
  return (
    <section className={classes.answers} aria-label="Why not">
      <ErrorAlert error={answer.error} />
      {answer.isLoading && <Loader size={14} />}
      {answer.data?.length === 0 && <Text>No row has the id “{row}”, or that in its title.</Text>}
      {answer.data?.map((found) => (
        <Explanation key={found.id} row={found} alone={answer.data.length === 1} />
      ))}
    </section>
  );
}
