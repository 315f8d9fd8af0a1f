import type { ReplicaChannel, ServerSample } from '@shared/contract/admin';
import { has } from '@shared/sql/capabilities';
import { unlessDenied } from '../connections/refusals';
import type { Session } from '../connections/session';

function toChannel(record: Record<string, string | null>): ReplicaChannel {
  // MySQL 8.0.22 renamed the columns.
  const field = (name: string): string =>
    record[name] ?? record[name.replace('Source', 'Master').replace('Replica', 'Slave')] ?? '';
  const behind = field('Seconds_Behind_Source');
  return {
    name: field('Channel_Name') || field('Connection_name'),
    source: `${field('Source_Host')}:${field('Source_Port')}`,
    receiving: field('Replica_IO_Running'),
    applying: field('Replica_SQL_Running'),
    secondsBehind: behind === '' ? null : Number(behind),
    error: field('Last_IO_Error') || field('Last_SQL_Error'),
  };
}

export async function sample(session: Session): Promise<ServerSample> {
  const { flavor } = session;
  const [counters, settings] = await session.batch([
    'SHOW GLOBAL STATUS',
    "SHOW GLOBAL VARIABLES WHERE Variable_name IN ('max_connections', 'log_bin', 'read_only')",
  ]);
  const at = Date.now();
  const variables = Object.fromEntries(settings?.rows ?? []);
  const numeric = (counters?.rows ?? []).filter(([, value]) => /^\d+$/.test(value ?? ''));
  const subject = has(flavor, 'namedReplicationConnections')
    ? 'ALL SLAVES'
    : has(flavor, 'replicaKeyword')
      ? 'REPLICA'
      : 'SLAVE';
  const channels = await unlessDenied(session.records(`SHOW ${subject} STATUS`));
  const needed = has(flavor, 'slaveMonitorPrivilege') ? 'SLAVE MONITOR' : 'REPLICATION CLIENT';
  return {
    at,
    status: Object.fromEntries(numeric.map(([name, value]) => [name, Number(value)])),
    maxConnections: Number(variables.max_connections),
    binaryLog: variables.log_bin === 'ON',
    readOnly: variables.read_only !== 'OFF',
    channels: channels?.map(toChannel) ?? null,
    limits: channels ? [] : [`The state of replication needs the ${needed} privilege.`],
  };
}
