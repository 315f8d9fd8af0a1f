import { Loader, Text, UnstyledButton } from '@mantine/core';
import { ErrorAlert } from '@renderer/ui/layout';
import { countOf, formatDuration } from '@shared/base/format';
import { IconAlertTriangle, IconBan, IconCheck, IconX } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import classes from './query.module.css';
import type { LoggedStatement, Run } from './run';

/** Of a long script, this many of the last statements are listed, and as many of those with something to report. */
const MOST_LISTED = 200;

function summary({ outcome, results }: LoggedStatement): string {
  if (!outcome) return 'Running…';
  if (outcome.error) return outcome.error.code === 'cancelled' ? 'Cancelled' : 'Failed';
  const parts = results.map(({ rows, status }) => countOf(rows.length, 'row') + (status === 'cut' ? ', cut' : ''));
  if (results.length === 0) parts.push(`${countOf(outcome.affectedRows, 'row')} affected`);
  const changed = /Changed: (\d+)/.exec(outcome.info)?.[1];
  if (changed !== undefined && Number(changed) !== outcome.affectedRows) parts.push(`${changed} changed`);
  if (outcome.insertId !== '0') parts.push(`id ${outcome.insertId}`);
  return parts.join(' · ');
}

function Sign({ outcome }: Pick<LoggedStatement, 'outcome'>): ReactNode {
  if (!outcome) return <Loader size={14} />;
  if (outcome.error?.code === 'cancelled') return <IconBan size={14} color="var(--mantine-color-dimmed)" />;
  if (outcome.error) return <IconX size={14} color="var(--mantine-color-red-text)" />;
  if (outcome.warnings.length > 0) return <IconAlertTriangle size={14} color="var(--mantine-color-yellow-text)" />;
  return <IconCheck size={14} color="var(--mantine-color-green-text)" />;
}

export function Messages({ run, onReveal }: { run: Run; onReveal(offset: number): void }): ReactNode {
  const earlier = run.log.slice(0, -MOST_LISTED);
  const notable = earlier.filter(({ outcome }) => outcome?.error || outcome?.warnings.length).slice(0, MOST_LISTED);
  const unlisted = earlier.length - notable.length;
  const note = (text: string): ReactNode => (
    <Text size="xs" c="dimmed" p="sm">
      {text}
    </Text>
  );
  return (
    <div className={classes.list} role="log" aria-label="Messages">
      {unlisted > 0 && note(`${countOf(unlisted, 'earlier statement')} not listed.`)}
      {[...notable, ...run.log.slice(-MOST_LISTED)].map((statement) => {
        const { passage, outcome } = statement;
        const unanswered = run.finished && !outcome;
        return (
          <div key={passage.start} className={classes.message}>
            <UnstyledButton className={classes.statement} onClick={() => onReveal(passage.start)}>
              {unanswered ? <IconBan size={14} color="var(--mantine-color-dimmed)" /> : <Sign outcome={outcome} />}
              <code>{passage.text.slice(0, 200)}</code>
              <span>{unanswered ? 'No answer' : summary(statement)}</span>
              <Text span size="xs" c="dimmed" ta="right" miw={56}>
                {outcome && formatDuration(outcome.ms)}
              </Text>
            </UnstyledButton>
            {outcome?.warnings.map(({ level, code, message }, index) => (
              <Text key={index} size="xs" c="yellow" pl={32} pb={3}>
                {level} {code}: {message}
              </Text>
            ))}
            {outcome?.error && outcome.error.code !== 'cancelled' && (
              <ErrorAlert m="xs" mt={0} error={outcome.error}>
                {outcome.error.errno && (
                  <Text size="xs">{`Error ${outcome.error.errno} (${outcome.error.sqlState})`}</Text>
                )}
              </ErrorAlert>
            )}
          </div>
        );
      })}
      <ErrorAlert m="xs" error={run.error} />
      {run.declined && note('Nothing was run.')}
      {run.stoppedEarly &&
        !run.declined &&
        note('The script stopped here. The statements after this one were not run.')}
      {run.finished && !run.error && run.log.length === 0 && note('There was no statement to run.')}
    </div>
  );
}
