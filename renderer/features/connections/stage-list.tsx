import { Group, Loader, Text, Tooltip } from '@mantine/core';
import { ErrorAlert } from '@renderer/ui/layout';
import type { Stage, StageResult } from '@shared/contract/connections';
import { IconCircleCheck, IconCircleDashed, IconCircleMinus, IconCircleX } from '@tabler/icons-react';
import type { ReactNode } from 'react';

const NAMES: Record<Stage, string> = {
  name: 'Host name',
  ssh: 'SSH',
  tunnel: 'Tunnel',
  tls: 'TLS',
  login: 'Login',
  database: 'Database',
};

const LOOKS = {
  passed: { icon: IconCircleCheck, colour: 'green', says: 'passed' },
  unused: { icon: IconCircleMinus, colour: 'dimmed', says: 'not in use' },
  failed: { icon: IconCircleX, colour: 'red', says: 'failed' },
  'not-reached': { icon: IconCircleDashed, colour: 'dimmed', says: 'not reached' },
};

/** How far a test got, and what to try where it stopped. */
export function StageList({ stages, running }: { stages: StageResult[]; running: boolean }): ReactNode {
  const failed = stages.find(({ status }) => status === 'failed');
  const current = running && stages.find(({ status }) => status === 'not-reached');
  const detailOf = (wanted: Stage): string | undefined => stages.find(({ stage }) => stage === wanted)?.detail;
  return (
    <>
      <Group component="ol" aria-label="Test stages" gap="lg" m={0} p={0}>
        {stages.map((result) => {
          const { icon: Icon, colour, says } = LOOKS[result.status];
          return (
            <Tooltip key={result.stage} label={result.detail} disabled={result.status !== 'passed' || !result.detail}>
              <Group component="li" gap={5} c={colour} aria-label={`${NAMES[result.stage]} ${says}`}>
                {result === current ? <Loader size={16} /> : <Icon size={16} />}
                {NAMES[result.stage]}
              </Group>
            </Tooltip>
          );
        })}
      </Group>
      {failed && <ErrorAlert error={{ code: failed.code, message: failed.detail, hint: failed.hint }} />}
      {!failed && !running && (
        <Text role="status">Connected to {[detailOf('login'), detailOf('tls')].filter(Boolean).join('. ')}.</Text>
      )}
    </>
  );
}
