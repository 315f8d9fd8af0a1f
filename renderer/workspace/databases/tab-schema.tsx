import { Button } from '@mantine/core';
import type { Icon } from '@renderer/base/icon';
import { baseName } from '@renderer/base/path-names';
import { call, useRoute } from '@renderer/host';
import { pickPath } from '@renderer/ui/fields';
import { EmptyState, ErrorAlert, Loading } from '@renderer/ui/layout';
import { appInfo } from '@shared/contract/app';
import { type DatabaseRef, loadSchema, type SchemaSource } from '@shared/contract/catalog';
import type { Schema } from '@shared/schema/model';
import type { ReactNode } from 'react';
import { openTab, type Tab, type TabRequest } from '../tabs';
import { SandboxStopped, useWaitsForSandbox } from './sandbox';

/** Where a tab's schema comes from: its database, or the file in `params.file`. */
export type TabSource = Extract<SchemaSource, { kind: 'database' | 'file' }>;

function sourceOfTab({ params, connectionId = '', database = '' }: Tab): TabSource {
  return typeof params.file === 'string'
    ? { kind: 'file', path: params.file }
    : { kind: 'database', connectionId, database };
}

export function sourceName(source: TabSource): string {
  return source.kind === 'file' ? baseName(source.path) : source.database;
}

export function targetOf(source: TabSource): DatabaseRef | undefined {
  return source.kind === 'database' ? { connectionId: source.connectionId, database: source.database } : undefined;
}

/** The part of a tab request that names the source. A file has one tab of each kind. */
export function tabOn(source: TabSource, params: Tab['params'] = {}, key?: string): Omit<TabRequest, 'kind' | 'title'> {
  return source.kind === 'file'
    ? { key: source.path, params: { ...params, file: source.path } }
    : { ...targetOf(source), key, params };
}

export function design(source: TabSource, table?: string, addForeignKey?: object): void {
  const title = source.kind === 'file' ? sourceName(source) : (table ?? 'New table');
  openTab({ kind: 'designer', title, ...tabOn(source, { table, addForeignKey }, table) });
}

/** Stands in for a tab that has nothing to work on. */
export function NoTables({ source, icon }: { source: TabSource; icon: Icon }): ReactNode {
  return (
    <EmptyState
      icon={icon}
      title={`${sourceName(source)} has no tables`}
      actions={<Button onClick={() => design(source)}>New table</Button>}
    >
      Tables appear here as they are created.
    </EmptyState>
  );
}

export async function sampleSource(): Promise<TabSource> {
  return { kind: 'file', path: `${(await call(appInfo, {})).sampleDir}/schema.sql` };
}

export async function pickFileSource(): Promise<TabSource | undefined> {
  const path = await pickPath({ mode: 'open', title: 'Open a schema', extensions: ['sql'] });
  return path ? { kind: 'file', path } : undefined;
}

export interface TabSchema {
  source: TabSource;
  schema: Schema;
  warnings: readonly string[];
  /** Reads the source again, and gives what it holds now. */
  reload(): Promise<Schema | undefined>;
}

/** Loads a tab's schema. When a later reload fails, the content stays and the failure is shown above it. */
export function WithTabSchema({ tab, children }: { tab: Tab; children(loaded: TabSchema): ReactNode }): ReactNode {
  const source = sourceOfTab(tab);
  const { data, error, refetch } = useRoute(loadSchema, { source, keepHistory: true }, { followsSchema: true });
  const reload = async (): Promise<Schema | undefined> => (await refetch()).data?.schema;
  const waitsForSandbox = useWaitsForSandbox(tab.connectionId);
  if (waitsForSandbox && !data) return <SandboxStopped />;
  return (
    <>
      <ErrorAlert error={error} onRetry={reload} m="sm" />
      {data ? children({ source, ...data, reload }) : !error && <Loading label={`Reading ${sourceName(source)}…`} />}
    </>
  );
}
