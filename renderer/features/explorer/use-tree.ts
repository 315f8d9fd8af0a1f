import { attempt } from '@renderer/base/notify';
import { call, routeQuery } from '@renderer/host';
import { useConnections } from '@renderer/workspace/databases';
import { type ExplorerObject, select, useSelection, useWorkspace } from '@renderer/workspace/tabs';
import { connect } from '@shared/contract/connections';
import { listDatabases, listObjects, listTableParts } from '@shared/contract/explorer';
import { useQueries } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import { isOpen, isSchemaObject, type Row, rowId, treeRows } from './tree-rows';
import { useFoundObjects } from './use-found-objects';

function toggled(ids: ReadonlySet<string>, id: string, present: boolean): ReadonlySet<string> {
  if (ids.has(id) === present) return ids;
  return new Set(present ? [...ids, id] : [...ids].filter((other) => other !== id));
}

/** Loads what is open, and what the filter finds elsewhere. */
export function useTree(filter: string): {
  rows: Row[];
  searching: boolean;
  setExpanded(row: Row, expanded: boolean): void;
} {
  const connections = useConnections();
  const selection = useSelection();
  const [collapsed, setCollapsed] = useState<ReadonlySet<string>>(new Set());
  const [openDatabases, setOpenDatabases] = useState<ReadonlySet<string>>(new Set());
  const [openTables, setOpenTables] = useState<ExplorerObject[]>([]);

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

  const found = useFoundObjects(filter, open, wanted);
  const tables = openTables.filter(({ connectionId }) => open.some((one) => one.connectionId === connectionId));
  const partLists = useQueries({
    queries: tables.map(({ kind, ...input }) => routeQuery(listTableParts, input, { followsSchema: true })),
  });

  // What was chosen through the filter stays in the tree when the filter goes.
  const filtering = filter !== '';
  useEffect(() => {
    const { object } = useWorkspace.getState().selection;
    if (filtering || !isSchemaObject(object)) return;
    setOpenDatabases((ids) => toggled(ids, rowId({ ...object, kind: 'database' }), true));
  }, [filtering]);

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

  function setExpanded({ id, object, connection, found }: Row, expanded: boolean): void {
    if (isSchemaObject(object))
      setOpenTables((all) => [...all.filter((one) => rowId(one) !== id), ...(expanded ? [object] : [])]);
    else if (object?.kind === 'database' && !found) setOpenDatabases((ids) => toggled(ids, id, expanded));
    else setCollapsed((ids) => toggled(ids, id, !expanded));
    if (expanded && connection && !isOpen(connection))
      void attempt(() => call(connect, { connectionId: connection.id }));
  }

  const rows = treeRows({
    connections,
    databases: new Map(open.map((input, index) => [rowId(input), databaseLists[index] ?? {}])),
    objects: new Map(wanted.map((input, index) => [rowId(input), objectLists[index] ?? {}])),
    parts: new Map(tables.map((table, index) => [rowId(table), partLists[index] ?? {}])),
    found,
    collapsed,
    filter,
  });
  return { rows, setExpanded, searching: [...found.values()].some(({ searching }) => searching) };
}
