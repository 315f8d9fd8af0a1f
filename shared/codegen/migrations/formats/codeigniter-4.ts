import { AppError } from '../../../base/error';
import { PSR_STYLE, pascalName, phpString } from '../../php';
import type { Dialect } from '../forge/dialect';
import { RAW_SQL_CLASS } from '../forge/field';
import { methodBodies } from '../forge/method-bodies';
import { DEFAULT_NAMESPACE } from '../settings';
import type { FormatWriter } from './format';

export const CI4: Dialect = {
  forge: 'ci4',
  style: PSR_STYLE,
  forgeObject: '$this->forge',
  dbObject: '$this->db',
  prefix: '$this->db->getPrefix()',
  heredoc: true,
};

function namespaceOf(setting: string | undefined): string {
  const namespace = setting?.trim().replace(/^\\|\\$/g, '') || DEFAULT_NAMESPACE;
  if (namespace.split('\\').every((part) => /^[\p{L}_][\p{L}\d_]*$/u.test(part))) return namespace;
  throw new AppError('bad-namespace', `${namespace} is not a PHP namespace.`, {
    hint: `Write names joined by backslashes, such as ${DEFAULT_NAMESPACE}.`,
  });
}

export const codeIgniter4: FormatWriter = {
  label: 'CodeIgniter 4',
  forge: 'ci4',
  settings: ['namespace', 'dbGroup', 'timestampFormat', 'prefix'],
  timestampFormat: (settings) => settings.timestampFormat ?? 'Y-m-d-His_',
  className: pascalName,
  files(draft) {
    const { namespace, dbGroup } = draft.settings;
    const { up, down } = methodBodies(draft, CI4);
    const imports = ['Migration', ...((up + down).includes(`new ${RAW_SQL_CLASS}(`) ? [RAW_SQL_CLASS] : [])];
    const group = dbGroup ? `    protected $DBGroup = ${phpString(dbGroup)};\n\n` : '';
    const text = `<?php

namespace ${namespaceOf(namespace)};

${imports.map((name) => `use CodeIgniter\\Database\\${name};`).join('\n')}

class ${pascalName(draft.name)} extends Migration
{
${group}    public function up(): void
    {
${up}
    }

    public function down(): void
    {
${down}
    }
}
`;
    return [{ fileName: `${draft.version}_${pascalName(draft.name)}.php`, text }];
  },
};
