import { AppError, cancelledError, fromErrorInfo } from '@shared/base/error';
import type { HostMessage } from '@shared/contract/message';
import { declined, type Question } from '@shared/contract/question';
import type { AppEvent, Route } from '@shared/contract/route';
import { WorkInHand } from '@shared/contract/work-in-hand';
import { create } from 'zustand';
import { openTransport } from './transport';

export interface CallOptions<Progress> {
  /** Asks the main process to stop. The call still settles with what it answers, so the outcome is the true one. */
  signal?: AbortSignal;
  onProgress?: (value: Progress) => void;
}

interface PendingCall {
  resolve(value: unknown): void;
  reject(error: AppError): void;
  onProgress?(value: unknown): void;
}

export const useHostStatus = create<{ online: boolean }>(() => ({ online: true }));

export const workInHand = new WorkInHand();

const pending = new Map<number, PendingCall>();
const listeners = new Map<string, Set<(payload: never) => void>>();
let answerQuestion = async (question: Question): Promise<unknown> => declined(question);
// Starts from the clock, so that a late reply to the page before a reload matches no call of this one.
let lastId = Date.now() * 1000;

const send = openTransport({ onMessage, onStatus });

function onMessage(message: HostMessage): void {
  if (message.type === 'event') {
    for (const listener of listeners.get(message.name) ?? []) listener(message.payload as never);
  } else if (message.type === 'ask') {
    void answerQuestion(message.question).then((answer) => send({ type: 'answer', id: message.id, answer }));
  } else if (message.type === 'progress') {
    workInHand.progressed(message.id, message.value);
    pending.get(message.id)?.onProgress?.(message.value);
  } else {
    const waiting = pending.get(message.id);
    pending.delete(message.id);
    if (message.reply.ok) waiting?.resolve(message.reply.value);
    else waiting?.reject(fromErrorInfo(message.reply.error));
  }
}

function onStatus(online: boolean): void {
  useHostStatus.setState({ online });
  if (online) return;
  const hint = 'What was running may or may not have finished. Start Tablesmith again and check.';
  for (const { reject } of pending.values())
    reject(new AppError('host-lost', 'The window lost contact with Tablesmith.', { hint }));
  pending.clear();
}

/** Calls the main process. A failure is thrown as an `AppError` with all its fields. */
export function call<Sent, Output, Progress>(
  route: Route<Sent, unknown, Output, Progress>,
  input: NoInfer<Sent>,
  { signal, onProgress }: CallOptions<Progress> = {},
): Promise<Output> {
  if (signal?.aborted) return Promise.reject(cancelledError());
  const id = ++lastId;
  const cancel = (): void => send({ type: 'cancel', id });
  signal?.addEventListener('abort', cancel);
  return new Promise<Output>((resolve, reject) => {
    pending.set(id, { resolve, reject, onProgress });
    workInHand.started(id, route.name);
    send({ type: 'call', id, route: route.name, input });
  }).finally(() => {
    workInHand.ended(id);
    signal?.removeEventListener('abort', cancel);
  });
}

/** Listens until the returned function is called. */
export function subscribe<Payload>({ name }: AppEvent<Payload>, listener: (payload: Payload) => void): () => void {
  const group = listeners.get(name) ?? new Set();
  listeners.set(name, group.add(listener));
  return () => void group.delete(listener);
}

export function answerQuestionsWith(answer: (question: Question) => Promise<unknown>): void {
  answerQuestion = answer;
}
