import { FORMATS } from './formats/all';
import type { MigrationSettings } from './settings';

/** Whether these migrations will be run in strict mode. Null where their runner leaves that to the server. */
export function runsStrictly({ format, strict }: MigrationSettings): boolean | null {
  const { forge } = FORMATS[format];
  if (strict !== undefined) return strict;
  return forge === 'ci3' || forge === 'ci4' ? false : null;
}
