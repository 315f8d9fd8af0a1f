import { Button } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { useRoute } from '@renderer/host';
import { ErrorAlert, Loading } from '@renderer/ui/layout';
import { type TabProps, updateTab } from '@renderer/workspace/tabs';
import { openSource, readLibrary, SearchSource } from '@shared/contract/search';
import { type ReactNode, useMemo, useState } from 'react';
import { Playground } from './playground';
import { DatabaseSetup } from './source/database-setup';
import { FileSetup } from './source/file-setup';
import { releaseSource, sourceName } from './source/open-source';

export function SearchTab({ tab, active }: TabProps): ReactNode {
  const source = useMemo(() => SearchSource.safeParse(tab.params.source).data, [tab.params.source]);
  const [editing, setEditing] = useState(false);
  const input = source && !editing ? { source } : null;
  const info = useRoute(openSource, input, { followsSchema: true });
  const library = useRoute(readLibrary, input);

  function choose(chosen: SearchSource): void {
    const place = 'connectionId' in chosen ? { connectionId: chosen.connectionId, database: chosen.database } : {};
    updateTab(tab.id, { ...place, title: `Search ${sourceName(chosen)}`, params: { source: chosen } });
    setEditing(false);
    void attempt(() => releaseSource(tab));
  }

  if (!source || editing) {
    const cancel = source && (() => setEditing(false));
    if (source?.kind === 'file')
      return <FileSetup source={source} onChoose={choose} onCancel={() => setEditing(false)} />;
    return <DatabaseSetup tab={tab} current={source} onChoose={choose} onCancel={cancel} />;
  }
  const edit = source.kind === 'sample' ? undefined : (): void => setEditing(true);
  if (!info.data || !library.data) {
    const error = info.error ?? library.error;
    if (!error || info.isFetching) return <Loading label={`Opening ${sourceName(source)}…`} />;
    return (
      <ErrorAlert m="md" error={error} onRetry={() => Promise.all([info.refetch(), library.refetch()])}>
        {edit && (
          <Button mt="xs" mr="xs" variant="default" size="compact-sm" onClick={edit}>
            {source.kind === 'file' ? 'File options…' : 'Edit mapping…'}
          </Button>
        )}
      </ErrorAlert>
    );
  }
  return (
    <Playground
      key={JSON.stringify(source)}
      tab={tab}
      active={active}
      source={source}
      info={info.data}
      library={library.data}
      onEditSource={edit}
    />
  );
}
