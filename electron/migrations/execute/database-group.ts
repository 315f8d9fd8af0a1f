import type { ProfileInput } from '@shared/connections/profile';
import type { Framework } from '@shared/forge/dialects';

/** One database group of a project's config. */
export interface DatabaseGroup {
  name: string;
  /** Absent where the config sets it in a way that cannot be followed. */
  prefix: string | undefined;
  charset: string;
  collation: string;
  strict: boolean | null;
  login?: ProfileInput & { database: string; password: string };
}

/** What each framework ships with. */
const DEFAULTS: Record<Framework, Pick<DatabaseGroup, 'charset' | 'collation' | 'strict'>> = {
  ci3: { charset: 'utf8', collation: 'utf8_general_ci', strict: false },
  ci4: { charset: 'utf8mb4', collation: 'utf8mb4_general_ci', strict: false },
  ee: { charset: 'utf8mb4', collation: 'utf8mb4_unicode_ci', strict: null },
};

export function defaultGroup(framework: Framework, name = 'default'): DatabaseGroup {
  return { name, prefix: '', ...DEFAULTS[framework] };
}
