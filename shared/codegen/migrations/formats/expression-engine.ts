import { PSR_STYLE, pascalName } from '../../php';
import type { Dialect } from '../forge/dialect';
import { methodBodies } from '../forge/method-bodies';
import type { FormatWriter } from './format';

const EE: Dialect = {
  forge: 'ee',
  style: { ...PSR_STYLE, alignArrows: false },
  forgeObject: 'ee()->dbforge',
  dbObject: 'ee()->db',
  prefix: 'ee()->db->dbprefix',
  heredoc: true,
};

export const expressionEngine: FormatWriter = {
  label: 'ExpressionEngine',
  forge: 'ee',
  settings: ['prefix'],
  timestampFormat: () => 'Y_m_d_His_',
  className: pascalName,
  files(draft) {
    const { up, down } = methodBodies(draft, EE);
    const text = `<?php

use ExpressionEngine\\Service\\Migration\\Migration;

class ${pascalName(draft.name)} extends Migration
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
