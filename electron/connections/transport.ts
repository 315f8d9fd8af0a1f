import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import { AppError, cancelledError } from '@shared/base/error';
import type { ProfileSettings } from '@shared/connections/profile';
import { hostAndPort } from '@shared/connections/url';
import type { Stage } from '@shared/contract/connections';
import { resolveUserPath } from '../core/paths';

/** Gives a new byte stream to the database server each time. */
export interface Transport {
  open(): Promise<Duplex>;
  close(): void;
}

/** Told of each stage as it succeeds. */
export type StageListener = (stage: Stage, detail: string) => void;

/** An error that says at which stage connecting failed. */
export function stageError(stage: Stage, code: string, message: string, hint: string): AppError {
  return new AppError(code, message, { hint, details: { stage } });
}

export function forwardingFailed(stage: Stage, address: string, reason: string, prohibited: boolean): AppError {
  const hint = prohibited
    ? 'The SSH server forbids this forwarding. Ask about its AllowTcpForwarding, AllowStreamLocalForwarding and PermitOpen.'
    : 'Give the address as the SSH host sees it, often 127.0.0.1, and check that the server is running there.';
  return stageError(stage, 'tunnel-failed', `The SSH host could not reach ${address}: ${reason}.`, hint);
}

const CONNECT_TIMEOUT_MS = 15_000;
const KEEPALIVE_MS = 30_000;

type Target = { host: string; port: number } | { path: string };

/** `stage` is what a failure other than an unknown name is put down to. */
export function openSocket(
  target: Target,
  stage: Stage,
  onStage?: StageListener,
  signal?: AbortSignal,
): Promise<Duplex> {
  return new Promise((resolve, reject) => {
    const socket = connect({ ...target, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEPALIVE_MS });
    const fail = (error: NodeJS.ErrnoException): void => {
      socket.destroy();
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
      reject(signal?.aborted ? cancelledError() : explainSocketError(error, target, stage));
    };
    const stop = (): void => fail(new Error());
    signal?.addEventListener('abort', stop);
    const timer = setTimeout(() => fail(Object.assign(new Error(), { code: 'ETIMEDOUT' })), CONNECT_TIMEOUT_MS);
    socket.on('error', fail).once('connect', () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
      socket.off('error', fail).on('error', () => undefined);
      onStage?.('name', 'path' in target ? target.path : `${target.host} answers on port ${target.port}`);
      resolve(socket);
    });
  });
}

function explainSocketError({ code, message }: NodeJS.ErrnoException, target: Target, stage: Stage): AppError {
  if ('path' in target) {
    const reason = code === 'ENOENT' ? 'it does not exist' : code === 'EACCES' ? 'permission was denied' : code;
    const hint = 'Check that the server is running, and that this is the path in its socket setting.';
    return stageError(stage, 'socket-unavailable', `The socket ${target.path} cannot be opened: ${reason}.`, hint);
  }
  const address = hostAndPort(target.host, target.port);
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') {
    const hint = 'Check the spelling, and whether this name needs a VPN or an SSH tunnel.';
    return stageError('name', 'unknown-host', `The name ${target.host} could not be found.`, hint);
  }
  if (code === 'ECONNREFUSED') {
    const hint = 'Check that the server is running and that the port is right.';
    return stageError(stage, 'connection-refused', `Nothing is listening at ${address}.`, hint);
  }
  const reason = code === 'ETIMEDOUT' ? 'it did not answer' : message || code;
  const hint = 'Check the network, the VPN and any firewall between you and that host.';
  return stageError(stage, 'unreachable', `${address} cannot be reached: ${reason}.`, hint);
}

/** `signal` ends the attempts that are under way. */
export function directTransport(
  { host, port, socketPath }: ProfileSettings,
  signal: AbortSignal,
  onStage?: StageListener,
): Transport {
  const isPipe = socketPath.startsWith('\\\\');
  const target = socketPath ? { path: isPipe ? socketPath : resolveUserPath(socketPath) } : { host, port };
  return { open: () => openSocket(target, 'name', onStage, signal), close: () => undefined };
}
