import { CI3_STYLE, upperFirst } from '../../php';
import type { Dialect } from '../forge/dialect';
import { methodBodies } from '../forge/method-bodies';
import type { FormatWriter } from './format';

export const CI3: Dialect = {
  forge: 'ci3',
  style: CI3_STYLE,
  forgeObject: '$this->dbforge',
  dbObject: '$this->db',
  prefix: '$this->db->dbprefix',
  heredoc: false,
};

/** Refinery and Sprint run on the same Forge, but indent with spaces. */
const SPACED: Dialect = { ...CI3, style: { ...CI3_STYLE, indent: '    ', capitalConstants: false } };

function className(name: string): string {
  return `Migration_${upperFirst(name)}`;
}

const common = {
  forge: 'ci3',
  settings: ['numbering', 'prefix'],
  timestampFormat: (): string => 'YmdHis_',
  className,
} as const;

export const codeIgniter3: FormatWriter = {
  ...common,
  label: 'CodeIgniter 3',
  files(draft) {
    const { up, down } = methodBodies(draft, CI3);
    const text = `<?php
defined('BASEPATH') OR exit('No direct script access allowed');

class ${className(draft.name)} extends ${draft.settings.baseClass ?? 'CI_Migration'} {

\tpublic function up()
\t{
${up}
\t}

\tpublic function down()
\t{
${down}
\t}
}
`;
    return [{ fileName: `${draft.version}_${draft.name}.php`, text }];
  },
};

export const refinery: FormatWriter = {
  ...common,
  label: 'Refinery',
  className: (name) => `Migration_${name}`,
  files(draft) {
    const { up, down } = methodBodies(draft, SPACED);
    const text = `<?php

use Rougin\\Refinery\\Migration;

class Migration_${draft.name} extends Migration
{
    /**
     * @return void
     */
    public function up()
    {
${up}
    }

    /**
     * @return void
     */
    public function down()
    {
${down}
    }
}
`;
    return [{ fileName: `${draft.version}_${draft.name}.php`, text }];
  },
};

export const sprint: FormatWriter = {
  ...common,
  label: 'Sprint',
  files(draft) {
    const { up, down } = methodBodies(draft, { ...SPACED, style: { ...SPACED.style, alignArrows: true } });
    const text = `<?php

/**
 * Migration: ${draft.name.split('_').map(upperFirst).join(' ')}
 *
 * @property $dbforge
 */
class ${className(draft.name)} extends CI_Migration {

    public function up()
    {
${up}
    }

    //${'-'.repeat(68)}

    public function down()
    {
${down}
    }
}
`;
    return [{ fileName: `${draft.version}_${upperFirst(draft.name)}.php`, text }];
  },
};
