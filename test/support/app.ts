import { createApp } from '@main/hosts/create-app';
import { createRouter } from '@main/hosts/services';
import { fromErrorInfo } from '@shared/base/error';
import { declined, type Question } from '@shared/contract/question';
import type { Route } from '@shared/contract/route';
import { tempDir } from './temp';

const overTheWire = (value: unknown) => (value === undefined ? undefined : JSON.parse(JSON.stringify(value)));

export function memorySecrets(available = true) {
  const values = new Map<string, string>();
  return {
    values,
    available: async () => available,
    get: async (key: string) => values.get(key) ?? null,
    set: async (key: string, value: string) => void values.set(key, value),
    delete: async (key: string) => void values.delete(key),
  };
}

/** `await using host = testApp()`: the services in this process, called as the window calls them. */
export function testApp({
  answer = declined as (question: Question) => any,
  dataDir = '',
  secrets = memorySecrets(),
} = {}) {
  const home = tempDir();
  const questions: Question[] = [];
  const events: { name: string; payload: any }[] = [];
  const ask = async (question: Question) => {
    questions.push(question);
    return answer(question);
  };
  const app = createApp({ kind: 'browser', dataDir: dataDir || home.path, secrets, ask }, ({ name }, payload) => {
    events.push({ name, payload });
  });
  const router = createRouter(app);

  return {
    app,
    dataDir: app.platform.dataDir,
    questions,
    events,
    /** The id of an unsaved connection to this URL. */
    connect: (url: string) => app.connections.addTransient(url),
    async call<Sent, Output, Progress>(
      route: Route<Sent, any, Output, Progress>,
      input: Sent,
      { signal = new AbortController().signal, onProgress = (_value: Progress) => {} } = {},
    ): Promise<Output> {
      const reply = await router.dispatch(route.name, overTheWire(input), {
        signal,
        progress: (value) => onProgress(overTheWire(value)),
      });
      if (!reply.ok) throw fromErrorInfo(overTheWire(reply.error));
      return overTheWire(reply.value);
    },
    async [Symbol.asyncDispose]() {
      await app.shutdown();
      home[Symbol.dispose]();
    },
  };
}
