import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** A `crontab` program that keeps its table in `folder`, and the environment in which the product finds it first. */
export function standInCrontab(folder: string) {
  const table = join(folder, 'table');
  mkdirSync(join(folder, 'bin'));
  const script = `#!/bin/sh
[ -e "${table}.broken" ] && { echo 'crontab: temporary failure' >&2; exit 1; }
[ "$1" = -l ] || exec cat > "${table}"
[ -e "${table}" ] && exec cat "${table}"
echo 'no crontab for you' >&2; exit 1
`;
  writeFileSync(join(folder, 'bin', 'crontab'), script, { mode: 0o755 });
  const read = () => (existsSync(table) ? readFileSync(table, 'latin1') : '');
  return {
    table,
    env: { PATH: `${join(folder, 'bin')}${delimiter}${process.env.PATH}`, TABLESMITH_SCHEDULER: 'cron' },
    read,
    /** The last entry's command, as cron hands it to the shell. */
    command: () =>
      readFileSync(table, 'utf8').trimEnd().split('\n').at(-1)!.split(' ').slice(5).join(' ').replaceAll('\\%', '%'),
  };
}
