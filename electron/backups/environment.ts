import { statSync } from 'node:fs';

/** What a password command, the agent and the keyring need, and a scheduler does not pass on. None is a secret. */
const CARRIED = ['PATH', 'SSH_AUTH_SOCK', 'DBUS_SESSION_BUS_ADDRESS', 'TABLESMITH_KEYRING'];

export function environmentToCarry(env: NodeJS.ProcessEnv = process.env): Record<string, string> {
  return Object.fromEntries(CARRIED.flatMap((name) => (env[name] ? [[name, env[name]]] : [])));
}

/** The session that it belonged to may have ended, and someone else may have taken its name since. */
function isOwnSocket(path: string | undefined): boolean {
  try {
    const file = statSync(path ?? '');
    return file.isSocket() && file.uid === process.getuid?.();
  } catch {
    return false;
  }
}

/** A socket that the scheduler names itself is newer than the one that was carried. */
export function adoptEnvironment(carried: Record<string, string>, env: NodeJS.ProcessEnv = process.env): void {
  const { PATH, TABLESMITH_KEYRING, SSH_AUTH_SOCK: agent, DBUS_SESSION_BUS_ADDRESS: bus = '' } = carried;
  if (PATH) env.PATH = PATH;
  if (TABLESMITH_KEYRING) env.TABLESMITH_KEYRING ??= TABLESMITH_KEYRING;
  if (isOwnSocket(agent)) env.SSH_AUTH_SOCK ??= agent;
  // Without the rest, which names one start of the bus.
  const busPath = /^unix:path=([^,;]+)/.exec(bus)?.[1];
  if (isOwnSocket(busPath)) env.DBUS_SESSION_BUS_ADDRESS ??= `unix:path=${busPath}`;
}
