import type { ServerSample } from '@shared/contract/admin';
import type { Session } from '../connections/session';
import { readChannels, statusPrivilege } from './replication';

export async function sample(session: Session): Promise<ServerSample> {
  const [counters, settings] = await session.batch([
    'SHOW GLOBAL STATUS',
    "SHOW GLOBAL VARIABLES WHERE Variable_name IN ('max_connections', 'log_bin', 'read_only')",
  ]);
  const at = Date.now();
  const variables = Object.fromEntries(settings?.rows ?? []);
  const numeric = (counters?.rows ?? []).filter(([, value]) => /^\d+$/.test(value ?? ''));
  const channels = await readChannels(session);
  return {
    at,
    status: Object.fromEntries(numeric.map(([name, value]) => [name, Number(value)])),
    maxConnections: Number(variables.max_connections),
    binaryLog: variables.log_bin === 'ON',
    readOnly: variables.read_only !== 'OFF',
    channels,
    limits: channels ? [] : [`The state of replication needs the ${statusPrivilege(session.flavor)} privilege.`],
  };
}
