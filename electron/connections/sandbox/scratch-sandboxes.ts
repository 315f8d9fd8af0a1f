import { readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { isCancelled } from '@shared/base/error';
import { unlessMissing } from '../../core/files';
import type { ConnectionManager } from '../manager';
import { Sandbox } from './sandbox';
import { installedServerPrograms, type ServerProgram, seriesName } from './server-programs';

/** What `lower_case_table_names` is where nobody sets it. */
const USUAL_NAME_CASE = ({ win32: 1, darwin: 2 } as Record<string, number>)[process.platform] ?? 0;

/** 0 needs a disk that tells cases apart and 2 one that does not, so only 1 can be had everywhere. */
export function nearestNameCase(wanted = USUAL_NAME_CASE): number {
  if (wanted === 1) return 1;
  if (wanted === 2) return USUAL_NAME_CASE === 0 ? 1 : 2;
  return USUAL_NAME_CASE;
}

/** With a binary log, a server refuses what a replica could not repeat. A `trusting` one takes any stored function. */
export type BinaryLog = 'off' | 'on' | 'trusting';

/** The settings that change what a server accepts, and that no session can set. */
export interface StartSettings {
  /** `lower_case_table_names`. */
  nameCase: number;
  binaryLog: BinaryLog;
}

const SHORT_LIVED_LOG = ['--log-bin=binlog', '--sync-binlog=0', '--loose-binlog-expire-logs-seconds=600'];
const LOG_ARGUMENTS: Record<BinaryLog, string[]> = {
  off: [],
  on: SHORT_LIVED_LOG,
  trusting: [...SHORT_LIVED_LOG, '--log-bin-trust-function-creators=1'],
};

/** A sandbox for each installed server program and way of starting it. They hold only scratch databases. */
export class ScratchSandboxes {
  readonly #dir: string;
  readonly #connections: ConnectionManager;
  readonly #main: Sandbox;
  readonly #others = new Map<string, Sandbox>();
  /** A server that the system does not let run, as under AppArmor, is not waited for twice. */
  readonly #failures = new Map<string, unknown>();
  #programs: ServerProgram[] = [];

  constructor(dataDir: string, connections: ConnectionManager, main: Sandbox) {
    this.#dir = join(dataDir, 'sandboxes');
    this.#connections = connections;
    this.#main = main;
  }

  async programs(): Promise<ServerProgram[]> {
    if (this.#programs.length === 0) this.#programs = await installedServerPrograms(dirname(this.#dir));
    return this.#programs;
  }

  /** Call when the settings name another program. */
  forgetPrograms(): void {
    this.#programs = [];
    this.#failures.clear();
  }

  /** Starts the program's sandbox unless it is running, and gives its connection id. */
  async start(program: ServerProgram, { nameCase, binaryLog }: StartSettings): Promise<string> {
    const isUsual = nameCase === USUAL_NAME_CASE && binaryLog === 'off';
    if (isUsual && program.path === (await this.#main.program())) return this.#main.start();
    const folder = `${seriesName(program.flavor)}-names-${nameCase}-log-${binaryLog}`;
    if (this.#failures.has(folder)) throw this.#failures.get(folder);
    const settings = [
      `--lower-case-table-names=${nameCase}`,
      ...LOG_ARGUMENTS[binaryLog],
      '--loose-performance-schema=OFF',
    ];
    const sandbox = this.#others.get(folder) ?? this.#sandboxIn(folder, program.path, settings);
    this.#others.set(folder, sandbox);
    return sandbox.start().catch((error: unknown) => {
      if (!isCancelled(error)) this.#failures.set(folder, error);
      throw error;
    });
  }

  /** Stops the servers that a crash left behind. */
  async recover(): Promise<void> {
    for (const sandbox of await this.#onDisk()) await sandbox.stopIfAbandoned();
  }

  /** The ports of all the sandboxes, the one that the user sees included. */
  async portsInUse(): Promise<number[]> {
    const ports = await Promise.all([this.#main, ...(await this.#onDisk())].map((sandbox) => sandbox.portInUse()));
    return ports.filter((port) => port !== undefined);
  }

  async release(): Promise<void> {
    await Promise.allSettled([...this.#others.values()].map((sandbox) => sandbox.release()));
  }

  async #onDisk(): Promise<Sandbox[]> {
    const entries = (await unlessMissing(readdir(this.#dir, { withFileTypes: true }))) ?? [];
    return entries.filter((entry) => entry.isDirectory()).map(({ name }) => this.#sandboxIn(name));
  }

  #sandboxIn(folder: string, program?: string, settings: string[] = []): Sandbox {
    return new Sandbox(join(this.#dir, folder), this.#connections, { id: `sandbox-${folder}`, program, settings });
  }
}
