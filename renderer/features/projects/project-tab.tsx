import { call, invalidate, useRoute } from '@renderer/host';
import { ErrorAlert, Loading } from '@renderer/ui/layout';
import type { TabProps } from '@renderer/workspace/tabs';
import {
  describeProject,
  previewMigration,
  projectStatus,
  readMigration,
  watchProject,
} from '@shared/contract/projects';
import { type ReactNode, useEffect, useState } from 'react';
import { ProjectView } from './project-view';

function reload(): void {
  for (const route of [describeProject, projectStatus, readMigration, previewMigration]) void invalidate(route);
}

/** Loads a project and follows its folder. */
export function ProjectTab({ tab }: TabProps): ReactNode {
  const dir = String(tab.params.dir ?? '');
  const { data: project, error, refetch } = useRoute(describeProject, { dir });
  const [changes, setChanges] = useState(0);
  const loaded = project !== undefined;

  useEffect(() => {
    if (!loaded) return;
    const watching = new AbortController();
    const onProgress = (): void => {
      reload();
      setChanges((count) => count + 1);
    };
    // A folder that cannot be watched shows its error when it is read.
    call(watchProject, { dir }, { signal: watching.signal, onProgress }).catch(() => undefined);
    return () => watching.abort();
  }, [dir, loaded]);

  // The view stays mounted through an error, since unmounting it would stop a run.
  return (
    <>
      <ErrorAlert m="sm" title="The project cannot be read" error={error} onRetry={refetch} />
      {project && <ProjectView tab={tab} project={project} changes={changes} onReload={reload} />}
      {!project && !error && <Loading label="Reading the project…" />}
    </>
  );
}
