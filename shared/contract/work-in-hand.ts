/** The calls that leave something half done or lost if they are cancelled, and what the user calls each. */
export const LASTING_WORK: Readonly<Record<string, string>> = {
  'admin.run': 'A change to the server',
  'backups.makeSafetyCopies': 'A safety copy',
  'backups.restore': 'A restore',
  'backups.runJob': 'A backup',
  'changes.apply': 'A schema change',
  'debugger.record': 'A run in the debugger',
  'explorer.run': 'A schema change',
  'profiler.run': 'A profiled statement',
  'profiler.tryIndexes': 'A trial of indexes',
  'projects.applyChange': 'A schema change',
  'projects.migrateFleet': 'A migration',
  'projects.run': 'A migration',
  'projects.runOwnRunner': 'A migration',
  'projects.saveChange': 'A migration',
  'projects.saveSquash': 'A squash',
  'query.run': 'A statement',
  'query.saveEdits': 'A change to rows',
  'routines.call': 'A routine',
  'testdata.fill': 'A fill with test data',
  'transfer.applyRows': 'A change to rows',
  'transfer.copy': 'A copy',
  'transfer.dump': 'A dump',
  'transfer.export': 'An export',
  'transfer.import': 'An import',
  'transfer.restore': 'A restore',
};

/** What closing a window would cut short. The window and the main process each keep one, from the same messages. */
export class WorkInHand {
  readonly #calls = new Map<number, { route: string; resting: boolean }>();

  started(id: number, route: string): void {
    if (Object.hasOwn(LASTING_WORK, route)) this.#calls.set(id, { route, resting: false });
  }

  /** A query's call stays open while its result waits to be scrolled, and then nothing is at stake. */
  progressed(id: number, value: unknown): void {
    const call = this.#calls.get(id);
    if (call?.route === 'query.run' && Array.isArray(value)) call.resting = value.at(-1)?.kind === 'waiting';
  }

  ended(id: number): void {
    this.#calls.delete(id);
  }

  /** One sentence for each kind of work. */
  describe(): string[] {
    const busy = [...this.#calls.values()].filter(({ resting }) => !resting);
    return [...new Set(busy.map(({ route }) => `${LASTING_WORK[route]} is still running.`))];
  }
}
