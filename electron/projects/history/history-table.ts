import { AppError } from '@shared/base/error';
import { now } from '@shared/php/dates/calendar';
import { formatDate } from '@shared/php/dates/format';
import { digitsOf, EMPTY_HISTORY, type History, type HistoryRow, type HistoryWrite } from '@shared/projects/history';
import { PROJECT_KINDS, type ProjectKind } from '@shared/projects/model';
import { qualifiedName } from '@shared/sql/quote';
import type { Session } from '../../connections/session';
import type { Project } from '../detect';

export const NO_SUCH_TABLE = 1146;
const NO_SUCH_COLUMN = 1054;

interface Shape {
  /** The columns and keys that the framework's own runner creates. */
  definition: string;
  /** For a table of numbers: the set, the version and the time. For one of rows: the fields of a HistoryRow. */
  select: string;
  /** The column that tells sets apart, in a table of numbers that has one. */
  setColumn?: string;
  /** The row that a new table starts with. */
  firstRow?: string;
}

const CI3: Shape = { definition: '`version` BIGINT(20) NOT NULL', select: "'app', `version`, NULL", firstRow: '(0)' };

const CI4: Shape = {
  definition: `\`id\` BIGINT(20) UNSIGNED NOT NULL AUTO_INCREMENT, \`version\` VARCHAR(255) NOT NULL, \`class\` VARCHAR(255) NOT NULL,
    \`group\` VARCHAR(255) NOT NULL, \`namespace\` VARCHAR(255) NOT NULL, \`time\` INT(11) NOT NULL, \`batch\` INT(11) UNSIGNED NOT NULL, PRIMARY KEY (\`id\`)`,
  select: '`id`, `version`, `class`, `group`, `namespace`, `batch`, `time`',
};

const SHAPES: Record<ProjectKind, Shape> = {
  ci3: CI3,
  refinery: CI3,
  fuel: {
    definition: `${CI3.definition}, \`module\` VARCHAR(50) NOT NULL`,
    select: "IF(`module` = '', 'app', `module`), `version`, NULL",
    setColumn: 'module',
    firstRow: "(0, '')",
  },
  sprint: {
    definition: `${CI3.definition}, \`alias\` VARCHAR(255) NOT NULL, \`ondate\` DATETIME NOT NULL, KEY \`alias\` (\`alias\`)`,
    select: '`alias`, `version`, `ondate`',
    setColumn: 'alias',
  },
  bonfire: {
    definition: '`type` VARCHAR(40) NOT NULL, `version` INT(4) NOT NULL DEFAULT 0, PRIMARY KEY (`type`)',
    select: '`type`, `version`, NULL',
    setColumn: 'type',
    firstRow: "('core', 0)",
  },
  ci4: CI4,
  sql: CI4,
  ee: {
    definition: `\`migration_id\` INT(10) UNSIGNED AUTO_INCREMENT, \`migration\` TEXT, \`migration_location\` TEXT,
      \`migration_group\` INT(10) UNSIGNED, \`migration_run_date\` DATETIME NOT NULL, PRIMARY KEY (\`migration_id\`)`,
    select:
      "`migration_id`, LEFT(`migration`, 17), `migration`, 'default', `migration_location`, `migration_group`, `migration_run_date`",
  },
};

export function historyTableNames({ prefix, historyTable }: Project): string[] {
  return [prefix + historyTable, `${prefix}${historyTable}_lock`];
}

/** What Forge appends to a table of this project. */
export function tableOptions({ kind, charset, collation }: Project): string {
  return [
    kind === 'ee' && 'ENGINE=InnoDB',
    charset && `DEFAULT CHARACTER SET = ${charset}`,
    collation && `COLLATE = ${collation}`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** A project's history table, read and written as the framework's own runner does. */
export class HistoryTable {
  readonly #project: Project;
  readonly #session: Session;
  readonly #shape: Shape;
  /** Qualified, since a migration may USE another database. */
  readonly #table: string;
  readonly #setsWithRow = new Set<string>();
  #exists = false;

  constructor(project: Project, session: Session) {
    this.#project = project;
    this.#session = session;
    this.#shape = SHAPES[project.kind];
    this.#table = qualifiedName(session.database, project.prefix + project.historyTable);
  }

  async #select(): Promise<(string | null)[][]> {
    const { hasBatches, kind, prefix, historyTable } = this.#project;
    const [probe, selected] = await this.#session.tryEach([
      `SELECT * FROM ${this.#table} LIMIT 0`,
      `SELECT ${this.#shape.select} FROM ${this.#table}${hasBatches ? ' ORDER BY 1' : ''}`,
    ]);
    if (probe instanceof AppError) {
      if (probe.errno === NO_SUCH_TABLE) return [];
      throw probe;
    }
    this.#exists = true;
    // A table with another framework's columns may have a `version` too.
    if (hasBatches || !probe?.columns.some(({ name }) => name === 'batch')) {
      if (!(selected instanceof AppError)) return selected?.rows ?? [];
      if (selected.errno !== NO_SUCH_COLUMN) throw selected;
    }
    throw new AppError(
      'foreign-history',
      `The table ${prefix}${historyTable} is not a history table of ${PROJECT_KINDS[kind]}.`,
      {
        hint: "It may belong to another framework or an older version. Choose the project's own database.",
      },
    );
  }

  /** Reads without creating the table. `late` is left empty. */
  async read(): Promise<History> {
    const found = (await this.#select()).map((row) => row.map((cell) => cell ?? ''));
    if (!this.#project.hasBatches) {
      const versions = found
        .reverse()
        .map(
          ([set = '', version = '', time]) => [set, { version: digitsOf(version), time: time || undefined }] as const,
        );
      const history = { ...EMPTY_HISTORY, versions: new Map(versions) };
      if (this.#project.kind !== 'fuel' || found.length === 0) return history;
      // FUEL's runner writes its number and its module's name over every row.
      return { ...history, overwritten: history.versions.size < found.length || !history.versions.has('app') };
    }
    const rows = found.map(
      ([id = '', version = '', identity = '', group = '', set = '', batch, time = '']): HistoryRow => ({
        id,
        version,
        identity,
        group,
        set,
        batch: Number(batch),
        time: /^\d+$/.test(time) ? formatDate('Y-m-d H:i:s', { seconds: Number(time), micro: 0, zone: 'UTC' }) : time,
      }),
    );
    return { ...EMPTY_HISTORY, rows };
  }

  /** Call `read` first. */
  async create(): Promise<void> {
    if (this.#exists) return;
    const { definition, firstRow } = this.#shape;
    await this.#session.batch([
      `CREATE TABLE ${this.#table} (${definition}) ${tableOptions(this.#project)}`,
      ...(firstRow ? [`INSERT INTO ${this.#table} VALUES ${firstRow}`] : []),
    ]);
    this.#exists = true;
  }

  async write(write: HistoryWrite): Promise<void> {
    const { sql, otherwise } = this.#statements(write);
    const { affectedRows } = await this.#session.run(sql);
    if (affectedRows === 0 && otherwise) await this.#session.run(otherwise);
    // A migration may have turned autocommit off.
    if (this.#session.inTransaction) await this.#session.run('COMMIT');
    if (write.kind === 'version') this.#setsWithRow[otherwise ? 'add' : 'delete'](write.set);
  }

  /** The write as one statement, where one is expected to do. It has done if it affects a row. */
  statementFor(write: HistoryWrite): string | undefined {
    if (!this.#session.autocommit) return undefined;
    const { sql, otherwise } = this.#statements(write);
    return write.kind !== 'version' || (otherwise && this.#setsWithRow.has(write.set)) ? sql : undefined;
  }

  /** `otherwise` is for when `sql` finds no row. */
  #statements(write: HistoryWrite): { sql: string; otherwise?: string } {
    const { kind, application } = this.#project;
    const stamp = (): string => formatDate('Y-m-d H:i:s', now(application.timeZone));
    if (write.kind === 'version')
      return this.#setVersion(write.set, write.version, kind === 'sprint' ? { ondate: stamp() } : {});
    if (write.kind === 'delete') {
      const ids = write.ids.map((id) => this.#literal(id)).join(', ');
      return { sql: `DELETE FROM ${this.#table} WHERE ${kind === 'ee' ? 'migration_id' : 'id'} IN (${ids})` };
    }
    const { file, batch, group } = write;
    const sql = this.#insert(
      kind === 'ee'
        ? {
            migration: file.identity,
            migration_location: file.set,
            migration_group: batch,
            migration_run_date: stamp(),
          }
        : { version: file.version, class: file.identity, group, namespace: file.set, time: now('UTC').seconds, batch },
    );
    return { sql };
  }

  #literal(value: Cell): string {
    return typeof value === 'string' ? this.#session.quote(value) : String(value);
  }

  #insert(row: Record<string, Cell>): string {
    const columns = Object.keys(row).map((name) => `\`${name}\``);
    const values = Object.values(row).map((value) => this.#literal(value));
    return `INSERT INTO ${this.#table} (${columns.join(', ')}) VALUES (${values.join(', ')})`;
  }

  #setVersion(set: string, version: bigint, extra: Record<string, Cell>): { sql: string; otherwise?: string } {
    const { setColumn } = this.#shape;
    const name = this.#project.kind === 'fuel' && set === 'app' ? '' : set;
    const where = setColumn ? ` WHERE \`${setColumn}\` = ${this.#literal(name)}` : '';
    if (this.#project.kind === 'bonfire' && version === 0n) return { sql: `DELETE FROM ${this.#table}${where}` };
    const row = { version, ...extra };
    const assignments = Object.entries(row).map(([name, value]) => `\`${name}\` = ${this.#literal(value)}`);
    return {
      sql: `UPDATE ${this.#table} SET ${assignments.join(', ')}${where}`,
      otherwise: this.#insert({ ...row, ...(setColumn && { [setColumn]: name }) }),
    };
  }
}

type Cell = string | number | bigint;
