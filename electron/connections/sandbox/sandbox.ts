import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { cancelledError } from '@shared/base/error';
import { SAMPLE_DATABASE, SANDBOX_ID, type SandboxStatus } from '@shared/contract/app';
import { z } from 'zod';
import { withFileLock } from '../../core/file-lock';
import { freePort } from '../../core/free-port';
import { JsonStore } from '../../core/json-store';
import { samplePath } from '../../core/paths';
import { isProcessAlive } from '../../core/programs';
import type { ConnectionManager } from '../manager';
import { type DataFolder, dataFolderFor } from './data-folder';
import { isAnswering, logIn, type PrivateServer, serverUrl, startServer, stopServer } from './private-server';
import { flavorOfProgram, sandboxProgram } from './server-programs';

const State = z
  .object({
    port: z.number(),
    password: z.string(),
    /** The processes that are using the server; it stops with the last of them. */
    users: z.array(z.number()),
    /** Started by `sandbox start`, so it runs until `sandbox stop`. */
    kept: z.boolean(),
    sampleLoaded: z.boolean(),
    /** What was started, since the settings may name another by now. */
    program: z.string().optional(),
    /** The series that made the folder `data`. */
    dataSeries: z.string().optional(),
  })
  .nullable();
type State = NonNullable<z.infer<typeof State>>;

const START_PATIENCE_MS = 180_000;

/** Makes a sandbox one for scratch databases alone: it has no sample, and is not listed among the connections. */
interface ScratchOnly {
  id: string;
  program: string | undefined;
  settings: string[];
}

/** A private server in `dir`. While it runs it is a connection: `SANDBOX_ID`, unless it is for scratch only. */
export class Sandbox {
  readonly #dir: string;
  readonly #store: JsonStore<State | null>;
  readonly #connections: ConnectionManager;
  readonly #id: string;
  readonly #scratchOnly: ScratchOnly | undefined;
  #joinedPort: number | undefined;
  #everStarted = false;
  #released = false;

  constructor(dir: string, connections: ConnectionManager, scratchOnly?: ScratchOnly) {
    this.#dir = dir;
    this.#id = scratchOnly?.id ?? SANDBOX_ID;
    this.#scratchOnly = scratchOnly;
    this.#store = new JsonStore({ path: join(this.#dir, 'state.json'), version: 1, schema: State, initial: null });
    this.#connections = connections;
  }

  async status(): Promise<SandboxStatus> {
    return { installed: (await this.program()) !== undefined, running: (await this.url()) !== undefined };
  }

  /** The program that is running, or else the one that a start would use. */
  async program(): Promise<string | undefined> {
    const state = (await this.portInUse()) === undefined ? undefined : await this.#store.read();
    return state?.program ?? sandboxProgram(dirname(this.#dir)).catch(() => undefined);
  }

  /** The port that it has while anything uses it, read without asking the server. */
  async portInUse(): Promise<number | undefined> {
    const state = await this.#store.read();
    return state && (state.kept || state.users.length > 0) ? state.port : undefined;
  }

  /** The running server's URL, password included. */
  async url(): Promise<string | undefined> {
    const state = await this.#store.read();
    return state && (await isAnswering(this.#server(state)))
      ? serverUrl(this.#server(state), SAMPLE_DATABASE)
      : undefined;
  }

  /** Starts the server unless it is running, and gives its connection id. */
  async start({ keep = false }: { keep?: boolean } = {}): Promise<string> {
    this.#everStarted = true;
    await this.#exclusively(async (stored) => {
      if (this.#released) throw cancelledError();
      const running = stored && (await isAnswering(this.#server(stored))) ? stored : undefined;
      const launch = running ? undefined : await this.#launch(stored);
      const state: State = {
        port: running?.port ?? (await freePort()),
        password: stored?.password ?? randomBytes(18).toString('hex'),
        users: [...otherUsers(running), process.pid],
        kept: keep || (running?.kept ?? false),
        sampleLoaded: !launch?.isNew && (stored?.sampleLoaded ?? false),
        program: launch?.program ?? running?.program,
        dataSeries: launch?.dataSeries ?? stored?.dataSeries,
      };
      // Written first, so that the next start can find and stop a server whose start was cut short.
      await this.#store.update(() => state);
      if (launch) await startServer({ ...this.#server(state), ...launch }, this.#scratchOnly?.settings);
      if (!state.sampleLoaded && !this.#scratchOnly) {
        await loadSample(this.#server(state));
        await this.#store.update(() => ({ ...state, sampleLoaded: true }));
      }
      await this.#join(state);
    });
    return this.#id;
  }

  async stop(): Promise<void> {
    await this.#leave();
    await this.#withStoredState((state) => this.#shutDown(state));
  }

  /** Stops a server that a crash left behind, and joins one that is wanted. */
  async recover(): Promise<void> {
    await this.#withStoredState(async (state) => {
      if (!isWanted(state)) return this.#shutDown(state);
      if (!(await isAnswering(this.#server(state)))) return;
      await this.#store.update(() => ({ ...state, users: [...otherUsers(state), process.pid] }));
      await this.#join(state);
    });
  }

  async stopIfAbandoned(): Promise<void> {
    await this.#withStoredState(async (state) => {
      if (!isWanted(state) && !state.users.includes(process.pid)) await this.#shutDown(state);
    });
  }

  /** Called as this process ends. It queues behind a start that is under way. */
  async release(): Promise<void> {
    this.#released = true;
    if (!this.#everStarted && this.#joinedPort === undefined) return;
    await this.#exclusively(async (state) => {
      await this.#leave();
      if (!state) return;
      if (isWanted(state)) await this.#store.update(() => ({ ...state, users: otherUsers(state) }));
      else await this.#shutDown(state);
    });
  }

  async #shutDown(state: State): Promise<void> {
    await stopServer(this.#server(state));
    await this.#store.update(() => ({ ...state, users: [], kept: false }));
  }

  async #join(state: State): Promise<void> {
    if (this.#joinedPort === state.port) return;
    await this.#leave();
    this.#connections.addTransient(serverUrl(this.#server(state)), {
      id: this.#id,
      name: 'Sandbox',
      unlisted: this.#scratchOnly !== undefined,
    });
    this.#joinedPort = state.port;
  }

  async #leave(): Promise<void> {
    if (this.#joinedPort === undefined) return;
    this.#joinedPort = undefined;
    await this.#connections.removeTransient(this.#id);
  }

  #server({ port, password }: State): PrivateServer {
    return { dir: this.#dir, port, password };
  }

  /** The program to start, and its folder of databases. */
  async #launch(stored: State | null): Promise<Partial<DataFolder> & { program?: string }> {
    if (this.#scratchOnly) return { program: this.#scratchOnly.program };
    const program = await sandboxProgram(dirname(this.#dir));
    if (!program) return {};
    return { program, ...(await dataFolderFor(await flavorOfProgram(program), this.#dir, stored?.dataSeries)) };
  }

  async #withStoredState(work: (state: State) => Promise<void>): Promise<void> {
    const seen = await this.#store.read();
    if (!seen || (seen.users.length === 0 && !seen.kept)) return;
    await this.#exclusively(async (state) => (state ? work(state) : undefined));
  }

  #exclusively(work: (state: State | null) => Promise<void>): Promise<void> {
    return withFileLock(join(this.#dir, 'control'), async () => work(await this.#store.read()), START_PATIENCE_MS);
  }
}

function otherUsers(state: State | undefined): number[] {
  return (state?.users ?? []).filter((pid) => pid !== process.pid && isProcessAlive(pid));
}

function isWanted(state: State): boolean {
  return state.kept || otherUsers(state).length > 0;
}

async function loadSample(server: PrivateServer): Promise<void> {
  const scripts = await Promise.all(['schema.sql', 'data.sql'].map((name) => readFile(samplePath(name), 'utf8')));
  const connection = await logIn(server);
  try {
    // Tables that are there already may be the user's, so they are never replaced.
    await connection?.query(
      `CREATE DATABASE IF NOT EXISTS ${SAMPLE_DATABASE} CHARACTER SET utf8mb4; USE ${SAMPLE_DATABASE}`,
    );
    const [tables] = (await connection?.query('SHOW TABLES')) ?? [];
    if (Array.isArray(tables) && tables.length === 0) await connection?.query(scripts.join('\n'));
  } finally {
    await connection?.end();
  }
}
