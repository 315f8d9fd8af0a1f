import type { CalledName } from '@shared/sql/statement-effects';
import type { Link } from '../connections/link';

/** Tells stored functions from built-in ones. The server does not hold a function to its READS SQL DATA, so any may write. */
export class StoredFunctions {
  readonly #link: Link;
  readonly #signal: AbortSignal;
  #all: Promise<(string | null)[][]> | undefined;

  constructor(link: Link, signal: AbortSignal) {
    this.#link = link;
    this.#signal = signal;
  }

  async firstAmong(calls: readonly CalledName[], current: string | null): Promise<string | undefined> {
    if (calls.length === 0) return undefined;
    this.#all ??= this.#link.withSession({ signal: this.#signal }, (session) =>
      session.rows(
        `SELECT ROUTINE_SCHEMA, ROUTINE_NAME FROM information_schema.ROUTINES
         WHERE ROUTINE_TYPE = 'FUNCTION' AND ROUTINE_SCHEMA <> 'sys'`,
      ),
    );
    const all = await this.#all;
    const same = (a?: string | null, b?: string | null): boolean => a?.toLowerCase() === b?.toLowerCase();
    return calls.find(({ database = current, name }) =>
      all.some(([owner, routine]) => same(routine, name) && same(owner, database)),
    )?.name;
  }
}
