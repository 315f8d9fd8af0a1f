import { phpString } from '../../codegen/php';
import { RUNNER_CONSTANT } from '../../codeigniter/application';
import type { ProjectInfo } from '../model';

// The framework's own runner knows nothing of squashing, so the file itself looks at the history table.

export interface SquashedClass {
  project: Pick<ProjectInfo, 'kind' | 'historyTable'>;
  set: { name: string; namespace?: string };
  version: string;
  className: string;
  /** The lines of the comment at its top. */
  about: string[];
  /** Each as `version identity`. */
  replaces: string[];
  /** The insides of the two methods, indented. */
  up: string;
  down: string;
}

const WAY_OUT =
  'Run "tablesmith migrate up --catch-up", or migrate with the code from before the squash first. Nothing was changed.';

function docComment(lines: string[]): string {
  return ['/**', ...lines.map((line) => ` * ${line}`.trimEnd()), ' */'].join('\n');
}

/**
 * On a database that ran the old files, `up` gives the newest of their rows to this file and moves the rest to batch
 * 0, where no rollback looks and where older code still finds them. The framework then adds a second row, so that
 * rolling back that run must do nothing. The old batches become one, or undoing the last would drop everything.
 */
export function ci4Class({ project, set, version, className, about, replaces, up, down }: SquashedClass): string {
  const namespace = set.namespace ?? `${set.name}\\Database\\Migrations`;
  const usesRawSql = (up + down).includes('new RawSql(');
  return `<?php

namespace ${namespace};

use CodeIgniter\\Database\\Migration;${usesRawSql ? '\nuse CodeIgniter\\Database\\RawSql;' : ''}

${docComment(about)}
class ${className} extends Migration
{
    private const HISTORY = ${phpString(project.historyTable)};
    private const VERSION = ${phpString(version)};
    private const REPLACES = [
${replaces.map((entry) => `        ${phpString(entry)},`).join('\n')}
    ];

    public function up(): void
    {
        if ($this->ownRows() !== [] || $this->takeOverOldRows()) {
            return;
        }

${up}

        $this->db->resetDataCache();
    }

    public function down(): void
    {
        $own = $this->ownRows();

        // A second row marks the run that only took over the old rows, which built nothing.
        if (count($own) > 1) {
            $this->db->table(self::HISTORY)->whereIn('id', array_column($own, 'id'))->update(['batch' => $own[0]['batch']]);

            return;
        }

${down}

        $this->db->resetDataCache();

        foreach (array_merge($own, $this->rowsOf(self::REPLACES)) as $row) {
            $this->db->table(self::HISTORY)->delete(['id' => $row['id']]);
        }
    }

    /**
     * Whether the database was built by the old files. Their rows are kept in batch 0, which no rollback reaches.
     */
    private function takeOverOldRows(): bool
    {
        $rows = $this->rowsOf(self::REPLACES);
        if ($rows === []) {
            return false;
        }

        $lacking = [];

        foreach (self::REPLACES as $entry) {
            $hasRun = $this->rowsOf([$entry]) !== [];
            if (strpos($entry, 'SquashedHistory') !== false) {
                $lacking = $hasRun ? [] : $lacking;
            } elseif (! $hasRun) {
                $lacking[] = $entry;
            }
        }
        if ($lacking !== []) {
            throw new \\RuntimeException(
                'This database is part-way through the squashed migrations: it lacks ' . implode(', ', $lacking) . '. '
                . ${phpString(WAY_OUT)}
            );
        }

        $newest  = $rows[0];
        $batches = [];

        foreach ($rows as $row) {
            if ($row['batch'] > 0) {
                $newest    = $row;
                $batches[] = (int) $row['batch'];
            }
        }
        $id = $newest['id'];
        unset($newest['id']);

        $this->db->table(self::HISTORY)->insert(array_merge($newest, ['batch' => 0]));
        $this->db->table(self::HISTORY)->where('id', $id)->update(['version' => self::VERSION, 'class' => self::class]);
        $this->db->table(self::HISTORY)->whereIn('id', array_column($rows, 'id'))->where('id !=', $id)->update(['batch' => 0]);
        if ($batches !== []) {
            $this->db->table(self::HISTORY)->where('batch >=', min($batches))->where('batch <', max($batches))->update(['batch' => max($batches)]);
        }

        return true;
    }

    private function ownRows(): array
    {
        return $this->rowsOf([self::VERSION . ' ' . self::class]);
    }

    private function rowsOf(array $entries): array
    {
        // Tablesmith reads the list above, and keeps the history itself.
        if (defined('${RUNNER_CONSTANT}')) {
            return [];
        }

        $wanted = str_replace(['-', '_'], '', $entries);
        $rows   = [];

        foreach ($this->db->table(self::HISTORY)->orderBy('id')->get()->getResultArray() as $row) {
            if (in_array(str_replace(['-', '_'], '', $row['version'] . ' ' . $row['class']), $wanted, true)) {
                $rows[] = $row;
            }
        }

        return $rows;
    }
}
`;
}

/** A database that ran the old files has this file's number already. Any lower one but 0 is part-way. */
export function ci3Class({ project, set, className, about, replaces, up, down }: SquashedClass): string {
  const ofSet = project.kind === 'sprint' ? `->where('alias', ${phpString(set.name)})` : '';
  return `<?php
defined('BASEPATH') OR exit('No direct script access allowed');

// Replaces:
${replaces.map((entry) => `//   ${entry}`).join('\n')}

${docComment(about)}
class ${className} extends ${project.kind === 'refinery' ? '\\Rougin\\Refinery\\Migration' : 'CI_Migration'} {

\tpublic function up()
\t{
\t\t// Tablesmith reads the list above, and makes this check itself.
\t\t$row = defined('${RUNNER_CONSTANT}') ? NULL : $this->db${ofSet}->get(${phpString(project.historyTable)})->row();
\t\tif ($row && $row->version > 0)
\t\t{
\t\t\tshow_error('This database is part-way through the squashed migrations, at version '.$row->version.'. '
\t\t\t\t.${phpString(WAY_OUT)});
\t\t}

${up}

\t\t$this->db->data_cache = array();
\t}

\tpublic function down()
\t{
${down}

\t\t$this->db->data_cache = array();
\t}
}
`;
}
