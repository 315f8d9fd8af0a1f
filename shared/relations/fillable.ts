import { type Schema, withoutHistory } from '../schema/model';

/** Engines that hold no rows of their own. */
const STORES_NOTHING = /^(blackhole|mrg_myisam|merge|federated|connect|spider)$/i;

/** The tables that get test data unless the user chooses. Made-up rows would harm a framework's record of its migrations. */
export function fillableTables(schema: Schema): string[] {
  return withoutHistory(schema)
    .tables.filter(
      ({ name, options }) => !/migrations(_lock)?$/.test(name) && !STORES_NOTHING.test(options.engine ?? ''),
    )
    .map(({ name }) => name);
}
