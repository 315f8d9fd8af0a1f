import type { DatabaseRef } from '@shared/contract/catalog';
import type { Plan } from '@shared/schema/model';

export interface SaveRequest {
  plan: Plan;
  /** The database that the plan was read from, for its sizes and rows. */
  target?: DatabaseRef;
  /** `target` has these changes already, so its history can record them as run. */
  applied?: boolean;
  /** Whether recording them starts ticked, as it does by default. */
  record?: boolean;
  /** A project or a folder to start with. */
  dir?: string;
}
