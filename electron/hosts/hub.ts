import { setTimeout as sleep } from 'node:timers/promises';
import { toErrorInfo } from '@shared/base/error';
import { loadWorkspace } from '@shared/contract/app';
import { listConnections } from '@shared/contract/connections';
import type { HostMessage } from '@shared/contract/message';
import { type AnswerTo, type Ask, declined, type Question } from '@shared/contract/question';
import { WorkInHand } from '@shared/contract/work-in-hand';
import { z } from 'zod';
import type { App } from '../connections/app';
import type { Emit } from '../core/emit';
import { warnUser } from '../core/notices';
import type { Platform } from '../core/platform';
import type { Router } from '../core/router';
import { createApp } from './create-app';
import { createRouter } from './services';

const ClientMessage = z.discriminatedUnion('type', [
  z.object({ type: z.literal('call'), id: z.number(), route: z.string(), input: z.unknown().optional() }),
  z.object({ type: z.literal('cancel'), id: z.number() }),
  // A dismissed dialog answers `undefined`, which JSON leaves out.
  z.object({ type: z.literal('answer'), id: z.number(), answer: z.unknown().optional() }),
]);
const SecretAnswer = z.object({ values: z.array(z.string()), save: z.boolean() });

const SHUTDOWN_PATIENCE_MS = 5000;
/** Long enough for a page to reload, or for a tunnel to come back. */
const RETURN_PATIENCE_MS = 30_000;

/** A host's end of one window. */
export interface WindowPort {
  receive(message: unknown): void;
  /** The window closed or reloaded: its calls are cancelled and its questions declined. */
  close(): void;
}

interface Client {
  send(message: HostMessage): void;
  calls: Map<number, AbortController>;
  work: WorkInHand;
  questions: Map<number, (answer: unknown) => void>;
}

/** Joins windows to the services, whatever the transport. */
export class Hub {
  readonly app: App;
  readonly #router: Router;
  /** In order of their last message, so that a question goes to the window in use. */
  readonly #clients = new Set<Client>();
  readonly #running = new Set<Promise<unknown>>();
  #questionCount = 0;
  #unattended: NodeJS.Timeout | undefined;

  constructor(platform: Omit<Platform, 'ask'>) {
    this.app = createApp({ ...platform, ask: this.#ask }, this.#emit);
    this.#router = createRouter(this.app);
    for (const first of [loadWorkspace, listConnections]) this.#router.prepare(first);
    for (const sandboxes of [this.app.sandbox, this.app.scratchSandboxes])
      this.#track(sandboxes.recover().catch((error: unknown) => warnUser(toErrorInfo(error).message)));
  }

  attach(send: (message: HostMessage) => void): WindowPort {
    const client: Client = { send, calls: new Map(), work: new WorkInHand(), questions: new Map() };
    this.#clients.add(client);
    clearTimeout(this.#unattended);
    return { receive: (message) => this.#receive(client, message), close: () => this.#detach(client) };
  }

  /** What closing the windows would stop or undo, a sentence each. */
  workAtStake(): string[] {
    const running = [...this.#clients].flatMap(({ work }) => work.describe());
    // Work that is running has transactions of its own, which are no news to the user.
    if (running.length > 0) return running;
    const holding = this.app.connections.openLinks().filter((link) => link.hasOpenTransaction);
    return holding.map(({ profile }) => `A transaction is open on ${profile.name}.`);
  }

  /** Ends the query tabs' sessions, so that none holds locks with no window to release them. */
  endSessions(which: 'all' | 'in-transaction'): void {
    if (this.app.connections.openLinks().length === 0) return;
    const ending = import('../query/tab-session').then(({ TabSessions }) => TabSessions.of(this.app).abandon(which));
    this.#track(ending.catch((error: unknown) => warnUser(toErrorInfo(error).message)));
  }

  /** Lets running calls wind up first: a window saves its drafts as it closes. */
  async shutdown(): Promise<void> {
    for (const client of this.#clients) this.#detach(client);
    await Promise.race([Promise.allSettled(this.#running), sleep(SHUTDOWN_PATIENCE_MS, undefined, { ref: false })]);
    await this.app.shutdown();
  }

  #detach(client: Client): void {
    this.#clients.delete(client);
    for (const call of client.calls.values()) call.abort();
    for (const answer of client.questions.values()) answer(undefined);
    if (this.#clients.size > 0) return;
    clearTimeout(this.#unattended);
    this.#unattended = setTimeout(() => this.endSessions('in-transaction'), RETURN_PATIENCE_MS).unref();
  }

  #receive(client: Client, raw: unknown): void {
    const message = ClientMessage.safeParse(raw).data;
    if (!message || !this.#clients.delete(client)) return;
    this.#clients.add(client);
    if (message.type === 'cancel') client.calls.get(message.id)?.abort();
    else if (message.type === 'answer') client.questions.get(message.id)?.(message.answer);
    else this.#track(this.#call(client, message.id, message.route, message.input));
  }

  async #call(client: Client, id: number, route: string, input: unknown): Promise<void> {
    const controller = new AbortController();
    client.calls.set(id, controller);
    client.work.started(id, route);
    const send = (message: HostMessage): void => {
      if (this.#clients.has(client)) client.send(message);
    };
    const progress = (value: unknown): void => {
      client.work.progressed(id, value);
      send({ type: 'progress', id, value });
    };
    const reply = await this.#router.dispatch(route, input, { signal: controller.signal, progress });
    client.calls.delete(id);
    client.work.ended(id);
    try {
      send({ type: 'reply', id, reply });
    } catch (error) {
      send({ type: 'reply', id, reply: { ok: false, error: toErrorInfo(error) } });
    }
  }

  #track(work: Promise<unknown>): void {
    this.#running.add(work);
    void work.finally(() => this.#running.delete(work));
  }

  readonly #emit: Emit = ({ name }, payload) => {
    for (const client of this.#clients) client.send({ type: 'event', name, payload });
  };

  readonly #ask: Ask = async <Q extends Question>(question: Q) => {
    const client = [...this.#clients].at(-1);
    if (!client) return declined(question);
    const id = ++this.#questionCount;
    const answer = await new Promise((resolve) => {
      client.questions.set(id, resolve);
      client.send({ type: 'ask', id, question });
    });
    client.questions.delete(id);
    const isAlternative = question.kind === 'confirm' && !!question.alternativeLabel && answer === 'alternative';
    return (
      question.kind === 'secret'
        ? (SecretAnswer.safeParse(answer).data ?? null)
        : answer === true || (isAlternative && answer)
    ) as AnswerTo<Q>;
  };
}

/** A stray failure is reported instead of ending the process, which holds every open session and transaction. */
export function surviveStrayErrors(): void {
  process.on('uncaughtException', (error) =>
    warnUser(`Something went wrong in the background: ${toErrorInfo(error).message}`),
  );
}
