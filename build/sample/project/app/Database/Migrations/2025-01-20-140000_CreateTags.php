<?php

namespace App\Database\Migrations;

use CodeIgniter\Database\Migration;

class CreateTags extends Migration
{
    public function up(): void
    {
        $this->forge->addField([
            'id'   => ['type' => 'INT', 'unsigned' => true, 'auto_increment' => true],
            'name' => ['type' => 'VARCHAR', 'constraint' => 40],
        ]);
        $this->forge->addPrimaryKey('id');
        $this->forge->addUniqueKey('name', 'tags_name_unique');
        $this->forge->createTable('tags');

        $this->forge->addField([
            'post_id' => ['type' => 'INT', 'unsigned' => true],
            'tag_id'  => ['type' => 'INT', 'unsigned' => true],
        ]);
        $this->forge->addPrimaryKey(['post_id', 'tag_id']);
        $this->forge->createTable('posts_tags');
    }

    public function down(): void
    {
        $this->forge->dropTable('posts_tags');
        $this->forge->dropTable('tags');
    }
}
