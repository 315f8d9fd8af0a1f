<?php

namespace App\Database\Migrations;

use CodeIgniter\Database\Migration;

class CreateUsers extends Migration
{
    public function up(): void
    {
        $this->forge->addField([
            'id'         => ['type' => 'INT', 'unsigned' => true, 'auto_increment' => true],
            'username'   => ['type' => 'VARCHAR', 'constraint' => 40],
            'email'      => ['type' => 'VARCHAR', 'constraint' => 190],
            'role'       => ['type' => 'ENUM', 'constraint' => ['admin', 'editor', 'customer'], 'default' => 'customer'],
            'created_at' => ['type' => 'DATETIME', 'null' => true],
            'updated_at' => ['type' => 'DATETIME', 'null' => true],
        ]);
        $this->forge->addPrimaryKey('id');
        $this->forge->addUniqueKey('username', 'users_username_unique');
        $this->forge->addUniqueKey('email', 'users_email_unique');
        $this->forge->createTable('users', false, ['COMMENT' => 'Staff and customers']);
    }

    public function down(): void
    {
        $this->forge->dropTable('users');
    }
}
