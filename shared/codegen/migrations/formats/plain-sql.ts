import { standaloneScript } from '../../../schema/plan';
import { plainSqlOptions } from '../forge/table-names';
import type { Direction, FormatWriter, MigrationDraft } from './format';

function script({ changes, comments }: Direction, { plan, settings }: MigrationDraft): string {
  const body = standaloneScript(changes, plainSqlOptions(plan, settings));
  const header = comments.map((line) => `-- ${line.replace(/\p{Cc}+/gu, ' ')}`).join('\n');
  return `${[header, body.trimEnd()].filter(Boolean).join('\n\n')}\n`;
}

export const plainSql: FormatWriter = {
  label: 'Plain SQL',
  settings: ['numbering'],
  timestampFormat: () => 'YmdHis_',
  className: () => undefined,
  files: (draft) =>
    (['up', 'down'] as const).map((direction) => ({
      fileName: `${draft.version}_${draft.name}.${direction}.sql`,
      text: script(draft[direction], draft),
    })),
};
