import { call } from '@renderer/host';
import { openTab } from '@renderer/workspace/tabs';
import { connect } from '@shared/contract/connections';

export const SECTIONS = {
  dashboard: 'Dashboard',
  processes: 'Processes',
  statements: 'Statements',
  replication: 'Replication',
  variables: 'Variables',
  status: 'Status',
  storage: 'Storage',
  users: 'Users',
} as const;

export type Section = keyof typeof SECTIONS;

/** One tab for each connection. `database` and `table` are for Storage. */
export async function openServer(
  connectionId: string,
  section: Section,
  place: { database?: string; table?: string } = {},
): Promise<void> {
  const { name } = await call(connect, { connectionId });
  openTab({ kind: 'server', key: 'server', title: `Server: ${name}`, connectionId, params: { section, ...place } });
}
