import { AppError, toErrorInfo } from '@shared/base/error';
import type { DescribedProgram, ProgramRef } from '@shared/contract/debugger';
import { firingStatement } from '@shared/debugger/firing';
import { instrument, readBody, type StoredProgram } from '@shared/debugger/instrument';
import type { Legend } from '@shared/debugger/model';
import { printObject } from '@shared/schema/print';
import { readObject, readTables } from '../catalog/read-schema';
import type { Session } from '../connections/session';

export function assertReadable(program: StoredProgram): void {
  try {
    readBody(program);
  } catch (error) {
    throw new AppError('unread-program', `${program.name} cannot be debugged. ${toErrorInfo(error).message}`);
  }
}

export async function readProgram(session: Session, { database, kind, name }: ProgramRef): Promise<DescribedProgram> {
  const program = (await readObject(session, database, { kind, name })) as StoredProgram;
  assertReadable(program);
  const [table] = program.kind === 'trigger' ? await readTables(session, database, [program.table]) : [];
  const legend: Legend = { programs: [], points: [], scopes: [] };
  instrument(program, legend, { flavor: session.flavor, table, outermost: true });
  return {
    kind,
    name: program.name,
    source: printObject(program),
    lines: [...new Set(legend.points.map(({ line }) => line))],
    statement: program.kind === 'trigger' && table ? firingStatement(program, table) : undefined,
  };
}
