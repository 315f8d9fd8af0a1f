import { Alert, Button, Text } from '@mantine/core';
import type { FileProblem } from '@shared/projects/model';
import { IconAlertTriangle, IconBrandPhp, IconCircleX, IconInfoCircle } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { fileName } from './project-context';

const MOST_SHOWN = 20;

/** Sentences in one box. With none, nothing is drawn. */
export function Remarks({ lines, quiet, onClose }: { lines: string[]; quiet?: boolean; onClose?(): void }): ReactNode {
  if (lines.length === 0) return null;
  const Icon = quiet ? IconInfoCircle : IconAlertTriangle;
  return (
    <Alert
      role="status"
      color={quiet ? 'gray' : 'yellow'}
      icon={<Icon size={18} />}
      withCloseButton={Boolean(onClose)}
      closeButtonLabel="Dismiss"
      onClose={onClose}
    >
      {lines.slice(0, MOST_SHOWN).map((line, index) => (
        <Text key={index}>{line}</Text>
      ))}
      {lines.length > MOST_SHOWN && <Text>And {lines.length - MOST_SHOWN} more.</Text>}
    </Alert>
  );
}

/** Why a file will not be run, and the way round where there is one. */
export function ProblemAlert({ problem, onOwnRunner }: { problem: FileProblem; onOwnRunner(): void }): ReactNode {
  const { needsPhp, file, line, message } = problem;
  return (
    <Alert
      color={needsPhp ? 'yellow' : 'red'}
      icon={needsPhp ? <IconBrandPhp size={18} /> : <IconCircleX size={18} />}
      title={`${fileName(file)}${line ? `, line ${line}` : ''}`}
    >
      <Text>
        {message}{' '}
        {needsPhp
          ? "Tablesmith runs none of this file. Let the project's own runner take it, then carry on here."
          : 'None of this file is run.'}
      </Text>
      {needsPhp && (
        <Button mt="xs" variant="default" size="compact-sm" onClick={onOwnRunner}>
          Use the project's own runner…
        </Button>
      )}
    </Alert>
  );
}
