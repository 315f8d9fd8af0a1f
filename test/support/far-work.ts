// What the slow-link benchmark times and the round-trip tests count.

import { writeMigration } from '@shared/codegen/migrations/write';
import { rehearseMigrations } from '@shared/contract/migrations';
import { browseTable } from '@shared/contract/query';
import { FIRST_PAGE } from '@shared/rows/paging';
import { CI4_MIGRATIONS, ci4Migration, writeFiles } from './projects';
import { liveSchema } from './schemas';
import { startSlowLink } from './slow-link';

/** In turn: a table, a column with an index, another table with a foreign key, and a few rows. */
function mixedMigration(index: number) {
  const table = `t${index - (index % 4)}`;
  const fields = `'id' => ['type' => 'INT', 'unsigned' => true, 'auto_increment' => true],
    'title' => ['type' => 'VARCHAR', 'constraint' => 160], 'status' => ['type' => 'ENUM', 'constraint' => ['draft', 'open'], 'default' => 'draft'],
    'parent_id' => ['type' => 'INT', 'unsigned' => true, 'null' => true], 'created_at' => ['type' => 'DATETIME', 'null' => true]`;
  const create = `$this->forge->addField([${fields}])->addPrimaryKey('id')->addKey('title')`;
  const body = [
    `${create}->createTable('${table}');`,
    `$this->forge->addColumn('${table}', ['slug' => ['type' => 'VARCHAR', 'constraint' => 80, 'after' => 'title']]);
    $this->forge->addUniqueKey('slug')->processIndexes('${table}');`,
    `${create}->addForeignKey('parent_id', '${table}', 'id', '', 'CASCADE')->createTable('${table}_notes');`,
    `foreach (['a', 'b', 'c'] as $slug) $this->db->table('${table}')->insert(['title' => strtoupper($slug), 'slug' => $slug]);`,
  ][index % 4]!;
  return ci4Migration(`Step${index}`, body);
}

/** The text differs each time, so that no parsed file is left over from the run before. */
export function writeMixedMigrations(dir: string, count: number) {
  for (let index = 0; index < count; index++) {
    const source = `${mixedMigration(index)}// ${performance.now()}\n`;
    writeFiles(dir, { [`${CI4_MIGRATIONS}/2025-01-01-${100_000 + index}_Step${index}.php`]: source });
  }
}

/** A table with a parent, a child, a view and a trigger. */
export const blog = (title = 'title VARCHAR(100) NOT NULL') => `
  CREATE TABLE author (id INT PRIMARY KEY, name VARCHAR(50));
  CREATE TABLE post (id INT PRIMARY KEY, author_id INT, ${title}, seen TIMESTAMP NULL, place POINT,
    CONSTRAINT by_author FOREIGN KEY (author_id) REFERENCES author (id));
  CREATE TABLE note (id INT PRIMARY KEY, post_id INT, CONSTRAINT on_post FOREIGN KEY (post_id) REFERENCES post (id));
  CREATE VIEW titles AS SELECT id, title FROM post;
  CREATE TRIGGER trimmed BEFORE INSERT ON post FOR EACH ROW SET NEW.title = TRIM(NEW.title)`;

/** The blog behind a slow link, and the app with one connection to it. Each method gives the round trips that it took. */
export async function farBlog(roundTripMs?: number) {
  const live = await liveSchema(blog());
  const { db, host } = live;
  const far = await startSlowLink(db.url, roundTripMs);
  const target = { connectionId: host.connect(far.through(db.url)), database: db.name };
  await host.app.connections.link(target.connectionId);
  // With no server program here, the far server is the scratch server.
  host.app.scratchSandboxes.programs = async () => [];
  return {
    open: (table: string) =>
      far.count(() =>
        host.call(browseTable, {
          ...target,
          table,
          choice: { filters: [], where: '' },
          sort: [],
          page: FIRST_PAGE,
          size: 200,
        }),
      ),
    async rehearse(goal: string, format: 'ci3' | 'ci4' | 'sql' = 'ci4') {
      const plan = await live.planTo(goal);
      const { migrations } = writeMigration({ plan, settings: { format }, now: new Date() });
      return far.count(async () => {
        const result = await host.call(rehearseMigrations, { plan, settings: { format }, migrations, target });
        if (result.verdict !== 'passed') throw new Error(result.message);
      });
    },
    async [Symbol.asyncDispose]() {
      await live[Symbol.asyncDispose]();
      await far[Symbol.asyncDispose]();
    },
  };
}
