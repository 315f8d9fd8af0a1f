import { Alert, Stack, Text } from '@mantine/core';
import { RowFindingAlert } from '@renderer/panels/changes';
import { CodeView, SideBySide } from '@renderer/ui/code';
import { acceptingComment } from '@shared/projects/lint/comments';
import { LINT_RULES, type LintFinding } from '@shared/projects/lint/model';
import type { ReactNode } from 'react';
import classes from './lint.module.css';

function Excerpt({ finding: { file, line, excerpt } }: { finding: LintFinding }): ReactNode {
  if (!excerpt?.lines.some(Boolean)) return null;
  return (
    <section className={classes.excerpt} aria-label={`${file} around line ${line}`}>
      {excerpt.lines.map((text, at) => (
        <div key={at} className={classes.line} aria-current={excerpt.firstLine + at === line || undefined}>
          <span className={classes.number}>{excerpt.firstLine + at}</span>
          <code>{text}</code>
        </div>
      ))}
    </section>
  );
}

export function LintFindingDetails({ finding }: { finding: LintFinding }): ReactNode {
  const { rule, level, file, line, message, statement, accepted, rows = [], mismatches = [] } = finding;
  const side = (name: 'expected' | 'actual'): string | undefined =>
    mismatches.flatMap((mismatch) => mismatch[name] ?? []).join(';\n\n') || undefined;
  return (
    <Stack className={classes.details} gap="xs" p="sm">
      <Alert role="status" color={accepted ? 'gray' : level === 'error' ? 'red' : 'yellow'} title={message}>
        {accepted
          ? `A comment in the file accepts this${accepted.reason ? `: ${accepted.reason}` : '.'}`
          : LINT_RULES[rule].advice}
      </Alert>
      {rows.map((row, at) => (
        <RowFindingAlert key={at} finding={row} />
      ))}
      <Text c="dimmed" size="xs">
        {file}, line {line}
      </Text>
      <Excerpt finding={finding} />
      {statement && <CodeView wrap code={statement} label="The statement" maxHeight={160} />}
      {mismatches.length > 0 && (
        <div className={classes.sides}>
          <SideBySide
            before={side('expected')}
            after={side('actual')}
            beforeLabel="Before its up"
            afterLabel="After its down"
          />
        </div>
      )}
      {!accepted && (
        <>
          <Text c="dimmed" size="xs">
            If this is what you mean, write above line {line}:
          </Text>
          <CodeView code={acceptingComment(finding)} language="text" label="The accepting comment" />
        </>
      )}
    </Stack>
  );
}
