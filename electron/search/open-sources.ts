import type { SearchSource } from '@shared/contract/search';
import type { App } from '../connections/app';
import { resolveUserPath, samplePath } from '../core/paths';
import { readEngineSource, readTableSource } from './catalogue';
import type { WorkerSource } from './protocol';
import { SourceWorker } from './source-worker';

const MOST_OPEN = 3;
const IDLE_MS = 15 * 60_000;

export const SAMPLE_FILE = 'entries.json';

function placeOf(source: Extract<SearchSource, { connectionId: string }>): string {
  return JSON.stringify([
    source.connectionId,
    source.database,
    source.kind === 'table' ? source.mapping.table : [source.prefix],
  ]);
}

/** The workers of the sources in use. One that has been let go, or has died, is started again by the next call. */
export class OpenSources {
  readonly #app: App;
  readonly #open = new Map<string, { worker: Promise<SourceWorker>; idle: NodeJS.Timeout }>();
  /** What the user said to copying each production table. */
  readonly #consents = new Map<string, Promise<boolean>>();

  constructor(app: App) {
    this.#app = app;
    app.onShutdown(() => Promise.all([...this.#open.keys()].map((key) => this.#close(key))));
  }

  async worker(source: SearchSource): Promise<SourceWorker> {
    const key = JSON.stringify(source);
    const open = this.#open.get(key) ?? {
      worker: this.#start(source),
      idle: setTimeout(() => void this.#close(key), IDLE_MS).unref(),
    };
    open.idle.refresh();
    this.#open.delete(key);
    this.#open.set(key, open);
    for (const oldest of [...this.#open.keys()].slice(0, -MOST_OPEN)) void this.#close(oldest);
    const forget = (): Promise<void> | undefined => (this.#open.get(key) === open ? this.#close(key) : undefined);
    const worker = await open.worker.catch(async (error) => {
      await forget();
      throw error;
    });
    if (!worker.ended) return worker;
    await forget();
    return this.worker(source);
  }

  /** As `worker`, but a new one if the source's columns or fields have changed. */
  async current(source: SearchSource): Promise<SourceWorker> {
    const worker = await this.worker(source);
    if (JSON.stringify(await this.#resolve(source)) === JSON.stringify(worker.source)) return worker;
    await this.close(source);
    return this.worker(source);
  }

  /** A snapshot reads every row, and holds it here. A yes stands until the app ends; a no, until it is asked `again`. */
  async askToCopy(source: SearchSource, when: 'once' | 'again'): Promise<void> {
    if (!('connectionId' in source)) return;
    const { name, production } = await this.#app.connections.profile(source.connectionId);
    const earlier = this.#consents.get(placeOf(source));
    if (!production || (earlier && ((await earlier) || when === 'once'))) return;
    const what = source.kind === 'table' ? `the table ${source.mapping.table}` : `the entries of ${source.database}`;
    const answer = this.#app.platform.ask({
      kind: 'confirm',
      title: 'Copy a production table into memory?',
      message: `${name} is marked as production. A snapshot reads every row of ${what} once, and keeps it in memory on this computer. Without one, each search is a scan on the server.`,
      confirmLabel: 'Copy',
    });
    this.#consents.set(
      placeOf(source),
      answer.catch(() => false),
    );
    await answer;
  }

  close(source: SearchSource): Promise<void> {
    return this.#close(JSON.stringify(source));
  }

  async #close(key: string): Promise<void> {
    const open = this.#open.get(key);
    this.#open.delete(key);
    clearTimeout(open?.idle);
    await (await open?.worker.catch(() => undefined))?.close();
  }

  async #resolve(source: SearchSource): Promise<WorkerSource> {
    if (source.kind === 'sample') return { kind: 'file', path: samplePath(SAMPLE_FILE) };
    if (source.kind === 'file') return { ...source, path: resolveUserPath(source.path) };
    const link = await this.#app.connections.link(source.connectionId);
    const mapped = await link.withSession({ database: source.database }, (session) =>
      source.kind === 'table'
        ? readTableSource(session, source.mapping)
        : readEngineSource(session, source.prefix, source.timeZone),
    );
    const mayCopy = !link.profile.production || (await this.#consents.get(placeOf(source))) === true;
    return { kind: 'sql', source: mapped, flavor: link.flavor, mayCopy };
  }

  async #start(source: SearchSource): Promise<SourceWorker> {
    const resolved = await this.#resolve(source);
    if (!('connectionId' in source)) return new SourceWorker(resolved);
    return new SourceWorker(resolved, async (signal, work) => {
      const link = await this.#app.connections.link(source.connectionId);
      await link.withSession({ database: source.database, signal }, work);
    });
  }
}
