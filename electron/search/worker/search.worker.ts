import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { toErrorInfo } from '@shared/base/error';
import type { Reply } from '@shared/contract/message';
import type { FromWorker, ToWorker, WorkerSource } from '../protocol';
import { DatabaseBackend } from './database-backend';
import { Playground } from './playground';
import { RemoteDatabase } from './remote-database';

const port = parentPort as MessagePort;
const source: WorkerSource = workerData;
const send = (message: FromWorker): void => port.postMessage(message);
const database = new RemoteDatabase(send);
const calls = new Map<number, AbortController>();
let opening: Promise<Playground> | undefined;

async function open(): Promise<Playground> {
  if (source.kind === 'sql')
    return new Playground(new DatabaseBackend(source.source, source.flavor, database, source.mayCopy));
  const { FileBackend } = await import('./file-backend');
  return new Playground(await FileBackend.open(source));
}

type Handler = (input: unknown, signal: AbortSignal, onProgress: (value: unknown) => void) => unknown;

async function answer({ id, method, input }: Extract<ToWorker, { type: 'call' }>, signal: AbortSignal): Promise<Reply> {
  try {
    // A file that could not be read is tried again next time, when it may have been mended.
    opening ??= open().catch((error) => {
      opening = undefined;
      throw error;
    });
    const playground = await opening;
    const handler = playground[method as keyof Playground] as Handler;
    const onProgress = (value: unknown): void => send({ type: 'progress', id, value });
    return { ok: true, value: await handler.call(playground, input, signal, onProgress) };
  } catch (error) {
    return { ok: false, error: toErrorInfo(error) };
  }
}

port.on('message', async (message: ToWorker) => {
  if (message.type === 'cancel') return calls.get(message.id)?.abort();
  if (message.type !== 'call') return database.receive(message);
  const controller = new AbortController();
  calls.set(message.id, controller);
  send({ type: 'reply', id: message.id, reply: await answer(message, controller.signal) });
  calls.delete(message.id);
});
