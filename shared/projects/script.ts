import { isRead } from '../forge/reads';
import { sqlScript } from '../schema/plan';
import type { StepReport } from './model';

export function stepScript({ statements, omitted = 0 }: Pick<StepReport, 'statements'> & { omitted?: number }): string {
  const script = sqlScript(statements.map((sql) => sql.trim().replace(/;$/, '')));
  return omitted > 0 ? `${script}-- and ${omitted} more statements\n` : script;
}

/** The statements that a person has to know about after a failure. */
export function writesAmong(statements: string[]): string[] {
  return statements.filter((sql) => !isRead(sql));
}
