import { routeQuery } from '@renderer/host';
import { type FoundObjects, findObjects } from '@shared/contract/explorer';
import { useQueries } from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import { rowId, type TreeSource } from './tree-rows';

const PAUSE_MS = 250;

/** Asks each server at a pause in the typing, so that a keystroke costs the same however large the server is. */
export function useFoundObjects(
  filter: string,
  connections: { connectionId: string }[],
  openDatabases: { connectionId: string; database: string }[],
): TreeSource['found'] {
  const typed = filter.trim();
  const [text, setText] = useState('');
  useEffect(() => {
    const timer = setTimeout(setText, PAUSE_MS, typed);
    return () => clearTimeout(timer);
  }, [typed]);

  const searches = useQueries({
    queries: connections.map(({ connectionId }) => {
      const except = openDatabases.filter((one) => one.connectionId === connectionId).map(({ database }) => database);
      return routeQuery(findObjects, typed && text ? { connectionId, text, except } : null, { followsSchema: true });
    }),
  });

  // The last answer stays in view, narrowed by the filter, until the next one comes.
  const answers = useRef(new Map<string, FoundObjects>());
  useEffect(() => {
    if (!typed) answers.current.clear();
    for (const [index, { data }] of searches.entries()) {
      if (data) answers.current.set(connections[index]?.connectionId ?? '', data);
    }
  });

  if (!typed) return new Map();
  return new Map(
    connections.map((connection, index) => {
      const { data, error, isPending } = searches[index] ?? {};
      const searching = typed !== text || Boolean(isPending);
      return [rowId(connection), { data: data ?? answers.current.get(connection.connectionId), error, searching }];
    }),
  );
}
