import { toErrorInfo } from '@shared/base/error';
import { bareApplication } from '@shared/codeigniter/application';
import { inspectMigration, NoDatabase } from '@shared/codeigniter/migration';
import { createRuntime } from '@shared/codeigniter/runtime';
import { Connection } from '@shared/forge/connection';
import { DIALECTS, type Framework } from '@shared/forge/dialects';
import type { Limits } from '@shared/php/budget';
import { fromText } from '@shared/php/bytes';
import { newFrame } from '@shared/php/machine';

const SETTINGS = { prefix: '', charset: 'utf8mb4', collation: 'utf8mb4_general_ci' };
const pause = async () => {};

/** What a script prints in our evaluator, with no database. */
export async function evaluatePhp(code: string, limits?: Limits) {
  let output = '';
  const connection = new Connection(new NoDatabase(), DIALECTS.ci3, SETTINGS);
  const print = (text: string) => {
    output += text;
  };
  const { machine } = createRuntime({
    application: bareApplication('ci3'),
    connect: () => connection,
    warn() {},
    print,
    pause,
    limits,
  });
  await machine.runSource(fromText(`<?php ${code}`), newFrame(machine, '/script.php')).catch((error) => {
    throw machine.explain(error);
  });
  return output;
}

/** Why the reader would refuse a migration's up(), if it would. */
export async function problemIn(source: string, framework: Framework = 'ci4', limits?: Limits) {
  const file = { source: fromText(source), path: '/migration.php' };
  const { problem } = await inspectMigration(
    file,
    'up',
    { application: bareApplication(framework), pause, limits },
    SETTINGS,
  );
  return problem && toErrorInfo(problem);
}
