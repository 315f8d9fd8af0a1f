import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export function writeFiles(root: string, files: Record<string, string | Buffer>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
}

export const CI4_MIGRATIONS = 'app/Database/Migrations';

export function ci4Migration(name: string, up: string, down = '', members = '') {
  return `<?php
namespace App\\Database\\Migrations;
use CodeIgniter\\Database\\Migration;
class ${name} extends Migration {${members}
  public function up() {
${up}
  }
  public function down() {
${down}
  }
}
`;
}

export function ci3Migration(name: string, up: string, down = '', parent = 'CI_Migration') {
  return `<?php defined('BASEPATH') OR exit('No direct script access allowed');
class Migration_${name} extends ${parent} {
  public function up() {
${up}
  }
  public function down() {
${down}
  }
}
`;
}

/** `settings` are PHP array entries, which win over the usual ones. */
export function ci4DatabaseConfig(settings = '', members = '') {
  return `<?php
namespace Config;
class Database extends \\CodeIgniter\\Database\\Config {
  public string $defaultGroup = 'default';
  public array $default = ['hostname' => 'localhost', 'port' => 3306, 'username' => '', 'password' => '', 'database' => '',
    'DBDriver' => 'MySQLi', 'DBPrefix' => '', 'charset' => 'utf8mb4', 'DBCollat' => 'utf8mb4_general_ci', 'strictOn' => false, ${settings}];
  ${members}
}
`;
}

export function ci3DatabaseConfig(settings = '') {
  return `<?php
$active_group = 'default';
$db['default'] = array('dbdriver' => 'mysqli', 'dbprefix' => '', 'char_set' => 'utf8', 'dbcollat' => 'utf8_general_ci', 'stricton' => FALSE, ${settings});
`;
}

/** The two halves of a CodeIgniter 4 migration that makes one table. */
export function createsTable(table: string): [up: string, down: string] {
  return [
    `$this->forge->addField('id')->addField(['title' => ['type' => 'VARCHAR', 'constraint' => 40]])->createTable('${table}');`,
    `$this->forge->dropTable('${table}');`,
  ];
}
