import { AppError } from '@shared/base/error';
import type { Routine, RoutineParameter, RoutineRef } from '@shared/contract/routines';
import { kindOfType } from '@shared/rows/table-facts';
import type { Result, Session } from '../connections/session';

/** From information_schema, which also serves an account that may run the routine but not read it. */
export async function readRoutine(session: Session, { database, kind, name }: RoutineRef): Promise<Routine> {
  const isIt = (schema: string): string =>
    `${schema} = ${session.quote(database)} AND SPECIFIC_NAME = ${session.quote(name)} AND ROUTINE_TYPE = '${kind.toUpperCase()}'`;
  const [found, listed] = (await session.batch([
    `SELECT ROUTINE_COMMENT FROM information_schema.ROUTINES WHERE ${isIt('ROUTINE_SCHEMA')}`,
    `SELECT PARAMETER_NAME, PARAMETER_MODE, DTD_IDENTIFIER FROM information_schema.PARAMETERS
      WHERE ${isIt('SPECIFIC_SCHEMA')} ORDER BY ORDINAL_POSITION`,
  ])) as [Result, Result];
  if (!found.rows[0]) {
    throw new AppError('no-routine', `${database} has no ${kind} ${name} that this account may see.`, {
      hint: 'It may have been dropped, or the account may lack the EXECUTE privilege.',
    });
  }
  const all = listed.rows.map(([parameter, direction, type]) => ({
    name: parameter ?? '',
    direction: (direction ?? 'IN') as RoutineParameter['direction'],
    type: type ?? '',
    kind: kindOfType(type ?? ''),
  }));
  return {
    parameters: all.filter((one) => one.name !== ''),
    returns: all.find((one) => one.name === ''),
    comment: found.rows[0][0] ?? '',
  };
}
