import { writeFileSync } from 'node:fs';
import { testApp } from './app';
import { scratchDatabase } from './mariadb';
import { tempDir } from './temp';

/** `await using t = await transferSetup()`: the services, two empty databases and a folder. Questions are agreed to. */
export async function transferSetup({
  server = undefined as string | undefined,
  answer = (_question: any): any => true,
} = {}) {
  const [db, other] = await Promise.all([scratchDatabase(server), scratchDatabase(server)]);
  const host = testApp({ answer });
  const dir = tempDir();
  const connectionId = host.connect(db.url);
  return {
    db,
    other,
    host,
    dir,
    call: host.call,
    place: { connectionId, database: db.name },
    otherPlace: { connectionId: host.connect(other.url), database: other.name },
    file(name: string, content: string | Buffer) {
      writeFileSync(dir.join(name), content);
      return dir.join(name);
    },
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      await Promise.all([db[Symbol.asyncDispose](), other[Symbol.asyncDispose]()]);
      dir[Symbol.dispose]();
    },
  };
}

export type TransferSetup = Awaited<ReturnType<typeof transferSetup>>;

/** Call options that cancel at the first report of this step. */
export function cancelAt(step: RegExp) {
  const controller = new AbortController();
  return {
    signal: controller.signal,
    onProgress: (value: { step: string }) => void (step.test(value.step) && controller.abort()),
  };
}
