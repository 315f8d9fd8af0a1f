<?php

namespace App\Database\Migrations;

use CodeIgniter\Database\Migration;

class CreateProducts extends Migration
{
    public function up(): void
    {
        $this->forge->addField([
            'id'          => ['type' => 'INT', 'unsigned' => true, 'auto_increment' => true],
            'category_id' => ['type' => 'INT', 'unsigned' => true, 'null' => true],
            'sku'         => ['type' => 'VARCHAR', 'constraint' => 16, 'comment' => 'Stock code'],
            'name'        => ['type' => 'VARCHAR', 'constraint' => 120],
            'description' => ['type' => 'TEXT', 'null' => true],
            'price'       => ['type' => 'DECIMAL', 'constraint' => '10,2'],
            'stock'       => ['type' => 'INT', 'default' => 0],
            'attributes'  => ['type' => 'JSON', 'null' => true],
            'created_at'  => ['type' => 'DATETIME', 'null' => true],
            'updated_at'  => ['type' => 'DATETIME', 'null' => true],
        ]);
        $this->forge->addField('CONSTRAINT products_price_check CHECK (price >= 0)');
        $this->forge->addPrimaryKey('id');
        $this->forge->addUniqueKey('sku', 'products_sku_unique');
        $this->forge->addForeignKey('category_id', 'categories', 'id', '', 'SET NULL');
        $this->forge->createTable('products', false, ['COMMENT' => 'What the shop sells']);
    }

    public function down(): void
    {
        $this->forge->dropTable('products');
    }
}
