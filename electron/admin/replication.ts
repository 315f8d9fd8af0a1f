import type { ReplicaChannel, Replication } from '@shared/contract/admin';
import { has } from '@shared/sql/capabilities';
import type { Flavor } from '@shared/sql/flavor';
import { mayHoldSecret } from '@shared/sql/redact';
import { unlessDenied } from '../connections/refusals';
import type { Session } from '../connections/session';

type Fields = Record<string, string | null>;

const SETTINGS = ['server_id', 'log_bin', 'binlog_format', 'read_only', 'gtid_mode', 'gtid_binlog_pos'];

/** An applier's error quotes the statement that failed, which may be a CREATE USER. */
function withoutSecrets(error: string): string {
  const query = error.indexOf("Query: '");
  if (query < 0 || !mayHoldSecret(error.slice(query))) return error;
  return `${error.slice(0, query)}The statement is not shown, as it may hold a password.`;
}

/** MySQL 8.0.22 renamed the columns. */
function fieldOf(record: Fields, name: string): string {
  return record[name] ?? record[name.replace('Source', 'Master').replace('Replica', 'Slave')] ?? '';
}

function facts(entries: Record<string, string | null | undefined | false>): [string, string][] {
  return Object.entries(entries).filter((entry): entry is [string, string] => Boolean(entry[1]));
}

function toChannel(record: Fields): ReplicaChannel {
  const field = (name: string): string => fieldOf(record, name);
  const position = (file: string, offset: string): string => field(file) && `${field(file)} at ${field(offset)}`;
  const behind = field('Seconds_Behind_Source');
  const filters = Object.entries(record).filter(([name, value]) => /^Replicate_/.test(name) && value);
  const byGtid = field('Auto_Position') === '1' || !['', 'No'].includes(field('Using_Gtid'));
  return {
    name: field('Channel_Name') || field('Connection_name'),
    source: `${field('Source_Host')}:${field('Source_Port')}`,
    receiving: field('Replica_IO_Running'),
    applying: field('Replica_SQL_Running'),
    secondsBehind: behind === '' ? null : Number(behind),
    error: [field('Last_IO_Error'), field('Last_SQL_Error')].filter(Boolean).map(withoutSecrets).join('\n'),
    facts: facts({
      Account: field('Source_User'),
      TLS: field('Source_SSL_Allowed'),
      Receiver: field('Replica_IO_State'),
      Applier: field('Replica_SQL_Running_State'),
      'Received up to': position('Source_Log_File', 'Read_Source_Log_Pos'),
      'Applied up to': position('Relay_Source_Log_File', 'Exec_Source_Log_Pos'),
      'Finds its place by': byGtid ? 'GTID' : 'file and position',
      'GTIDs received': field('Retrieved_Gtid_Set') || field('Gtid_IO_Pos'),
      'GTIDs applied': field('Executed_Gtid_Set') || field('Gtid_Slave_Pos'),
      'Delayed on purpose by': Number(field('SQL_Delay')) > 0 && `${field('SQL_Delay')} s`,
      Filters: filters.map(([name, value]) => `${name} = ${value}`).join('\n'),
    }),
  };
}

export function statusPrivilege(flavor: Flavor): string {
  return has(flavor, 'slaveMonitorPrivilege') ? 'SLAVE MONITOR' : 'REPLICATION CLIENT';
}

/** Null where the account may not see them. */
export async function readChannels(session: Session): Promise<ReplicaChannel[] | null> {
  const { flavor } = session;
  const one = has(flavor, 'replicaKeyword') ? 'REPLICA' : 'SLAVE';
  const subject = has(flavor, 'namedReplicationConnections') ? 'ALL SLAVES' : one;
  return (await unlessDenied(session.records(`SHOW ${subject} STATUS`)))?.map(toChannel) ?? null;
}

/** MySQL's status only says that a worker failed, and where to look for the reason. */
async function withWorkerErrors(session: Session, channel: ReplicaChannel): Promise<ReplicaChannel> {
  if (!channel.error.includes('replication_applier_status_by_worker')) return channel;
  const rows = await unlessDenied(
    session.rows(`SELECT LAST_ERROR_MESSAGE FROM performance_schema.replication_applier_status_by_worker
      WHERE CHANNEL_NAME = ${session.quote(channel.name)} AND LAST_ERROR_NUMBER <> 0`),
  );
  return { ...channel, error: [...(rows ?? []).map(([text]) => withoutSecrets(text ?? '')), channel.error].join('\n') };
}

export async function readReplication(session: Session): Promise<Replication> {
  const { flavor } = session;
  const names = SETTINGS.map((name) => session.quote(name)).join(', ');
  const settings: Fields = Object.fromEntries(
    await session.rows(`SHOW GLOBAL VARIABLES WHERE Variable_name IN (${names})`),
  );
  const channels = await readChannels(session);
  const logs = await unlessDenied(
    session.records(`SHOW ${has(flavor, 'binaryLogStatus') ? 'BINARY LOG' : 'MASTER'} STATUS`),
  );
  const replicas = await unlessDenied(
    session.records(has(flavor, 'replicaKeyword') ? 'SHOW REPLICAS' : 'SHOW SLAVE HOSTS'),
  );
  const split = has(flavor, 'slaveMonitorPrivilege');
  const [log] = logs ?? [];
  return {
    channels: channels && (await Promise.all(channels.map((channel) => withWorkerErrors(session, channel)))),
    replicas:
      replicas?.map((row) => ({
        id: row.Server_Id ?? row.Server_id ?? '',
        host: row.Host ?? '',
        port: row.Port ?? '',
      })) ?? null,
    facts: facts({
      'Server id': settings.server_id,
      'Read-only': settings.read_only === 'OFF' ? 'No' : 'Yes',
      'Binary log': settings.log_bin === 'ON' ? `On, in ${settings.binlog_format} format` : 'Off',
      'Written up to': log && `${log.File} at ${log.Position}`,
      'GTID mode': settings.gtid_mode,
      'GTIDs written': log?.Executed_Gtid_Set || settings.gtid_binlog_pos,
    }),
    limits: [
      !channels &&
        `Whether this server is a replica, and how it is doing, needs the ${statusPrivilege(flavor)} privilege.`,
      !logs && `The position of the binary log needs the ${split ? 'BINLOG MONITOR' : 'REPLICATION CLIENT'} privilege.`,
      !replicas && `The list of replicas needs the REPLICATION ${split ? 'MASTER ADMIN' : 'SLAVE'} privilege.`,
    ].filter((limit) => limit !== false),
  };
}
