<?php

namespace App\Database\Migrations;

use CodeIgniter\Database\Migration;

class CreatePostsAndComments extends Migration
{
    public function up(): void
    {
        $this->forge->addField([
            'id'           => ['type' => 'INT', 'unsigned' => true, 'auto_increment' => true],
            'user_id'      => ['type' => 'INT', 'unsigned' => true],
            'category_id'  => ['type' => 'INT', 'unsigned' => true, 'null' => true],
            'title'        => ['type' => 'VARCHAR', 'constraint' => 160],
            'slug'         => ['type' => 'VARCHAR', 'constraint' => 160],
            'summary'      => ['type' => 'VARCHAR', 'constraint' => 255, 'null' => true, 'comment' => 'Shown in lists'],
            'body'         => ['type' => 'TEXT'],
            'status'       => ['type' => 'ENUM', 'constraint' => ['draft', 'open', 'closed'], 'default' => 'draft'],
            'published_at' => ['type' => 'DATETIME', 'null' => true],
            'created_at'   => ['type' => 'DATETIME', 'null' => true],
            'updated_at'   => ['type' => 'DATETIME', 'null' => true],
        ]);
        $this->forge->addField('FULLTEXT KEY posts_text (title, body)');
        $this->forge->addPrimaryKey('id');
        $this->forge->addUniqueKey('slug', 'posts_slug_unique');
        $this->forge->addForeignKey('user_id', 'users', 'id');
        $this->forge->addForeignKey('category_id', 'categories', 'id', '', 'SET NULL');
        $this->forge->createTable('posts', false, ['COMMENT' => 'Articles on the blog']);

        $this->forge->addField([
            'id'         => ['type' => 'INT', 'unsigned' => true, 'auto_increment' => true],
            'post_id'    => ['type' => 'INT', 'unsigned' => true],
            'user_id'    => ['type' => 'INT', 'unsigned' => true, 'null' => true, 'comment' => 'NULL for a guest'],
            'body'       => ['type' => 'TEXT'],
            'approved'   => ['type' => 'TINYINT', 'constraint' => 1, 'default' => 0],
            'created_at' => ['type' => 'DATETIME', 'null' => true],
        ]);
        $this->forge->addPrimaryKey('id');
        $this->forge->addForeignKey('post_id', 'posts', 'id', '', 'CASCADE');
        $this->forge->createTable('comments');
    }

    public function down(): void
    {
        $this->forge->dropTable('comments');
        $this->forge->dropTable('posts');
    }
}
