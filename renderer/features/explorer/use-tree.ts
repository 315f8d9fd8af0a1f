import { attempt } from '@renderer/base/notify';
import { call, routeQuery } from '@renderer/host';
import { useConnections } from '@renderer/workspace/databases';
import { select, useSelection, useWorkspace } from '@renderer/workspace/tabs';
import { connect } from '@shared/contract/connections';
import { listDatabases, listObjects } from '@shared/contract/explorer';
import { useQueries } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import { isOpen, type Row, rowId, treeRows } from './tree-rows';

function toggled(ids: ReadonlySet<string>, id: string, present: boolean): ReadonlySet<string> {
  if (ids.has(id) === present) return ids;
  return new Set(present ? [...ids, id] : [...ids].filter((other) => other !== id));
}

/** Loads what is open, and nothing else. */
export function useTree(filter: string): { rows: Row[]; setExpanded(row: Row, expanded: boolean): void } {
  const connections = useConnections();
  const selection = useSelection();
  const [collapsed, setCollapsed] = useState<ReadonlySet<string>>(new Set());
  const [openDatabases, setOpenDatabases] = useState<ReadonlySet<string>>(new Set());

  const open = connections.filter(isOpen).map(({ id }) => ({ connectionId: id }));
  const databaseLists = useQueries({
    queries: open.map((input) => routeQuery(listDatabases, input, { followsSchema: true })),
  });
  const wanted = open
    .flatMap(({ connectionId }, index) =>
      (databaseLists[index]?.data ?? []).map((database) => ({ connectionId, database })),
    )
    .filter((input) => openDatabases.has(rowId(input)));
  const objectLists = useQueries({
    queries: wanted.map((input) => routeQuery(listObjects, input, { followsSchema: true })),
  });

  // A row chosen in the tree is in view already; a database chosen anywhere else is opened.
  useEffect(() => {
    if (selection.database && !selection.object) setOpenDatabases((ids) => toggled(ids, rowId(selection), true));
  }, [selection]);

  const current = connections.find(
    (connection) => isOpen(connection) && connection.id === (selection.connectionId ?? connection.id),
  );
  const [currentId, firstDatabase] = [current?.id, current?.database];
  useEffect(() => {
    const { database, connectionId } = useWorkspace.getState().selection;
    if (!currentId || database) return;
    if (firstDatabase || !connectionId) select({ connectionId: currentId, database: firstDatabase || undefined });
  }, [currentId, firstDatabase]);

  function setExpanded({ id, object, connection }: Row, expanded: boolean): void {
    if (object?.kind === 'database') setOpenDatabases((ids) => toggled(ids, id, expanded));
    else setCollapsed((ids) => toggled(ids, id, !expanded));
    if (expanded && connection && !isOpen(connection))
      void attempt(() => call(connect, { connectionId: connection.id }));
  }

  const rows = treeRows({
    connections,
    databases: new Map(open.map((input, index) => [rowId(input), databaseLists[index] ?? {}])),
    objects: new Map(wanted.map((input, index) => [rowId(input), objectLists[index] ?? {}])),
    collapsed,
    filter,
  });
  return { rows, setExpanded };
}
