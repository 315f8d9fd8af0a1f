import type { Direction } from '@shared/base/direction';
import { AppError, toErrorInfo } from '@shared/base/error';
import { bareApplication } from '@shared/codeigniter/application';
import { inspectMigration } from '@shared/codeigniter/migration';
import type { ConnectionSettings } from '@shared/forge/connection';
import type { Framework } from '@shared/forge/dialects';
import { fromText } from '@shared/php/bytes';
import type { Session } from '../../connections/session';
import { pacer } from '../../core/pacer';
import { defaultGroup } from './database-group';
import { Executor } from './executor';
import { parseAhead } from './parse-ahead';
import { restoringSettings } from './session-mode';
import { StepLog } from './step-log';

interface TextSettings extends Partial<ConnectionSettings> {
  framework: Framework;
  /** By default as the framework ships: off in CodeIgniter. */
  strict?: boolean | null;
}

/**
 * Runs the text of one PHP migration on a session, whichever database group it names, and keeps no history.
 * A failure's `details.statement` is the SQL that the server refused.
 */
export async function runMigrationText(
  session: Session,
  text: string,
  direction: Direction,
  settings: TextSettings,
): Promise<void> {
  const usual = defaultGroup(settings.framework);
  const { prefix = '', charset = usual.charset, collation = usual.collation, strict = usual.strict } = settings;
  const application = bareApplication(settings.framework);
  const code = { source: fromText(text), path: '/migration.php' };
  await parseAhead(code.source);
  const { groups, problem } = await inspectMigration(
    code,
    direction,
    { application, pause: pacer() },
    { prefix, charset, collation },
  );
  if (problem) throw problem;

  const log = new StepLog({ id: '', name: '' }, direction);
  const executor = new Executor(application);
  await restoringSettings(session, async () => {
    for (const name of new Set([usual.name, ...groups]))
      await executor.addGroup({ name, prefix, charset, collation, strict }, session);
    await executor.run(code, direction, log).catch((error: unknown) => {
      const { code: errorCode, message, ...rest } = toErrorInfo(error);
      throw new AppError(errorCode, message, { ...rest, details: { statement: log.current } });
    });
  });
}
