import { AppError, toErrorInfo } from '@shared/base/error';
import type { ProfileSettings } from '@shared/connections/profile';
import { splitStatements } from '@shared/sql/splitter';
import { startupProblem } from '@shared/sql/startup-sql';
import type { Session } from './session';

const HINT = "Correct it in the connection's settings, under Advanced.";

export async function runStartupSql(session: Session, { startupSql = '', readOnly }: ProfileSettings): Promise<void> {
  // An imported or edited file has not been through the dialog's check.
  const problem = startupProblem(startupSql, readOnly);
  if (problem) throw new AppError('startup-sql', problem, { hint: HINT });
  for (const { sql, line } of splitStatements(startupSql)) {
    await session.run(sql).catch((error: unknown) => {
      const { code, message } = toErrorInfo(error);
      if (code === 'connection-lost') throw error;
      throw new AppError('startup-sql', `Line ${line} of the start-up SQL failed: ${message}`, { hint: HINT });
    });
  }
}
