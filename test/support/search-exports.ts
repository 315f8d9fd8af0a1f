import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '@main/core/paths';
import type { ScratchDatabase } from './mariadb';
import { tempDir } from './temp';

export const rankingOf = (rows: any[]) =>
  rows.map(({ entry_id, id = entry_id, score = null }) => [Number(id), score === null ? null : Number(score) + 0]);

export async function runSql(db: ScratchDatabase, sql: string) {
  return rankingOf((await db.connection.query(sql))[0] as any[]);
}

export function runModels(db: ScratchDatabase, calls: { text: string; arguments: unknown[] }[]) {
  using dir = tempDir();
  const files = calls.map(({ text, ...call }, at) => {
    writeFileSync(dir.join(`${at}.php`), text.replace('SearchModel', `SearchModel${at}`));
    return { ...call, path: dir.join(`${at}.php`) };
  });
  const { host, port, user, password, name } = db;
  const input = JSON.stringify({ login: { host, port, user, password, name }, calls: files });
  const output = execFileSync('php', [join(packageRoot, 'test/fixtures/search-model-runner.php')], {
    input,
    encoding: 'utf8',
  });
  return (JSON.parse(output) as any[][]).map(rankingOf);
}
