import { Alert, Button, Group, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { openApplyDialog, reloadLinks, UnsavedNotice, useStanding } from '@renderer/panels/changes';
import { ErrorAlert, Loading } from '@renderer/ui/layout';
import { type TabSchema, targetOf } from '@renderer/workspace/databases';
import { countOf } from '@shared/base/format';
import { watchProject } from '@shared/contract/projects';
import type { Standing } from '@shared/projects/standing';
import { type ReactNode, useEffect } from 'react';

export interface ProjectSchema extends TabSchema {
  standing?: Standing;
}

/** A linked database is designed as its pending migrations will leave it, so that no change is written twice. */
export function WithProjectSchema({
  loaded,
  children,
}: {
  loaded: TabSchema;
  children(loaded: ProjectSchema): ReactNode;
}): ReactNode {
  const { standing, loading, error, reload: reloadStanding } = useStanding(targetOf(loaded.source));
  const dir = standing?.dir;
  useEffect(() => {
    if (dir === undefined) return;
    const watching = new AbortController();
    // A folder that cannot be watched shows its error when it is read.
    call(watchProject, { dir }, { signal: watching.signal, onProgress: reloadLinks }).catch(() => undefined);
    return () => watching.abort();
  }, [dir]);

  if (loading) return <Loading label="Reading the pending migrations…" />;
  async function reload(): ReturnType<TabSchema['reload']> {
    const [live, now] = await Promise.all([loaded.reload(), reloadStanding()]);
    return now?.schema ?? live;
  }
  return (
    <>
      <ErrorAlert title="The linked project cannot be read" error={error} onRetry={reload} m="sm" />
      {children({ ...loaded, schema: standing?.schema ?? loaded.schema, standing, reload })}
    </>
  );
}

/** Where the database and its project's files are out of step. */
export function ProjectNotices({ loaded: { source, standing, schema } }: { loaded: ProjectSchema }): ReactNode {
  const target = targetOf(source);
  if (!standing || !target) return null;
  const { pending, name } = standing;
  const migrate = (): Promise<boolean> =>
    openApplyDialog({ plan: { before: schema, after: schema, renames: [] }, target });
  return (
    <>
      {pending.length > 0 && (
        <Alert role="status" color="blue" radius={0} py={6} flex="none">
          <Group gap="xs" wrap="nowrap">
            <Text flex={1}>
              {name} has {countOf(pending.length, 'pending migration')}. You see {target.database} as it will be
              afterwards
              {pending.some(({ outcome }) => outcome !== 'done') && ', as far as the files can be read'}.
            </Text>
            <Button variant="default" size="compact-sm" onClick={() => attempt(migrate)}>
              Migrate…
            </Button>
          </Group>
        </Alert>
      )}
      <UnsavedNotice target={target} radius={0} />
    </>
  );
}
