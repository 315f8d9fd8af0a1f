<?php

namespace App\Database\Migrations;

use CodeIgniter\Database\Migration;

class AddStockKeeping extends Migration
{
    public function up(): void
    {
        $this->db->query(<<<'SQL'
            CREATE VIEW `order_totals` AS
            SELECT `order_id`, SUM(`quantity` * `unit_price`) AS `total` FROM `order_items` GROUP BY `order_id`
            SQL);

        $this->db->query(<<<'SQL'
            CREATE TRIGGER `order_items_take_stock` AFTER INSERT ON `order_items` FOR EACH ROW
            UPDATE `products` SET `stock` = `stock` - CAST(NEW.`quantity` AS SIGNED) WHERE `id` = NEW.`product_id`
            SQL);

        $this->db->query(<<<'SQL'
            CREATE PROCEDURE `low_stock`(IN `at_most` INT)
            SELECT `sku`, `name`, `stock` FROM `products` WHERE `stock` <= `at_most` ORDER BY `stock`
            SQL);
    }

    public function down(): void
    {
        $this->db->query('DROP PROCEDURE `low_stock`');
        $this->db->query('DROP TRIGGER `order_items_take_stock`');
        $this->db->query('DROP VIEW `order_totals`');
    }
}
