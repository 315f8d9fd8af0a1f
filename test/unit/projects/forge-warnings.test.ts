import { Executor, StepLog } from '@main/migrations/execute';
import { bareApplication } from '@shared/codeigniter/application';
import { expect, test } from 'vitest';
import { ci4Migration } from '../../support/projects';

test.for([
  ["addField(['a' => ['type' => 'INT', 'nullable' => true]])", "ignores the attribute 'nullable'"],
  ["addField(['a' => ['type' => 'INT', 'null' => 1]])", 'only when it is exactly true'],
  ["addField(['a' => ['type' => 'DATETIME', 'default' => 'CURRENT_TIMESTAMP']])", 'quotes the default'],
  ["addField(['a' => ['type' => 'FLOAT', 'auto_increment' => true]])", 'drops AUTO_INCREMENT'],
  ["addField(['a' => ['constraint' => 3]])", 'has no type'],
  ["addKey(['id', 'ghost'])", 'leaves ghost out of a key'],
  ["addField('n INT')->addPrimaryKey('n')", 'only the last primary key call'],
  ["addField('KEY a (id)')->addField('KEY b (id)')", 'only the last field that starts with KEY'],
  ["addForeignKey('id', 'other', 'id', onDelete: 'SET_NULL')", 'unknown action ON DELETE SET_NULL'],
])('what Forge drops in silence is warned about: %s', async ([calls, warning]) => {
  const source = ci4Migration('A', `$this->forge->addField('id')->${calls}->createTable('t');`);
  const executor = new Executor(bareApplication('ci4'), { preview: true });
  await executor.addGroup({ name: 'default', prefix: '', charset: '', collation: '', strict: null }, undefined);
  const log = new StepLog({ id: 'a', name: 'A' }, 'up');
  await executor.run({ source, path: '/a.php' }, 'up', log);
  expect(log.report.warnings).toEqual([expect.stringMatching(new RegExp(`^Line 6: .*${warning}`))]);
});
