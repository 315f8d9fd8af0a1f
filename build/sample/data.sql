-- Made-up rows for schema.sql.

INSERT INTO `users` (`id`, `username`, `email`, `role`, `created_at`) VALUES
(1, 'admin', 'admin@example.com', 'admin', '2025-01-06 09:00:00'),
(2, 'workshop', 'workshop@example.com', 'editor', '2025-01-06 09:30:00'),
(3, 'field_notes', 'field-notes@example.com', 'editor', '2025-02-11 14:05:00'),
(4, 'dune_club', 'dune-club@example.org', 'customer', '2025-03-02 18:41:00'),
(5, 'harbour_school', 'harbour-school@example.org', 'customer', '2025-04-19 08:12:00'),
(6, 'kite_festival', 'festival@example.net', 'customer', '2025-05-27 11:58:00');

INSERT INTO `categories` (`id`, `parent_id`, `name`, `slug`) VALUES
(1, NULL, 'Kites', 'kites'),
(2, 1, 'Single line', 'single-line'),
(3, 1, 'Stunt', 'stunt'),
(4, NULL, 'Lines and spares', 'lines-and-spares'),
(5, NULL, 'Guides', 'guides'),
(6, NULL, 'News', 'news');

INSERT INTO `posts` (`id`, `user_id`, `category_id`, `title`, `slug`, `summary`, `body`, `status`, `published_at`, `created_at`) VALUES
(1, 2, 5, 'Choosing a first kite', 'choosing-a-first-kite', 'A delta forgives almost anything.', 'Start with a delta kite and thirty metres of line. It lifts in a light breeze and recovers from most mistakes by itself.', 'open', '2025-02-01 10:00:00', '2025-01-28 16:20:00'),
(2, 3, 5, 'Reading the wind', 'reading-the-wind', 'Leaves, flags and water tell you enough.', 'When leaves rustle, a light kite will fly. When small trees sway, add a tail. When the sea turns white, go home.', 'open', '2025-02-20 10:00:00', '2025-02-18 09:02:00'),
(3, 2, 5, 'Mending a torn sail', 'mending-a-torn-sail', 'Tape both sides, and round the corners.', 'Clean the ripstop, lay it flat and tape both sides of the tear. Rounded corners keep the patch from lifting.', 'open', '2025-03-14 10:00:00', '2025-03-10 13:45:00'),
(4, 3, 5, 'Three knots worth knowing', 'three-knots', NULL, 'The lark''s head joins line to bridle, the bowline makes a loop that holds, and the blood knot joins two lines.', 'open', '2025-04-05 10:00:00', '2025-04-01 11:11:00'),
(5, 1, 6, 'The workshop café is open', 'workshop-cafe', 'Coffee while your kite is mended.', 'The café beside the workshop opens on Saturdays. Bring a kite, and we will look it over while you wait.', 'open', '2025-05-03 08:00:00', '2025-05-02 17:30:00'),
(6, 2, 3, 'Why box kites pull so hard', 'why-box-kites-pull', 'Two cells, twice the lift.', 'Each cell of a box kite is a wing of its own, so it pulls harder than a flat kite of the same span. Wear gloves.', 'open', '2025-06-12 10:00:00', '2025-06-09 10:27:00'),
(7, 1, 6, 'Summer sale', 'summer-sale', '', 'The sale has ended.', 'closed', '2025-07-01 00:00:00', '2025-06-25 15:00:00'),
(8, 3, 5, 'Flying at night', 'flying-at-night', NULL, 'Notes on lights, batteries and finding your line in the dark.', 'draft', NULL, '2025-09-16 21:48:00');

INSERT INTO `comments` (`post_id`, `user_id`, `body`, `approved`, `created_at`) VALUES
(1, 4, 'We teach on deltas too.', 1, '2025-03-03 12:00:00'),
(1, NULL, 'How old should a child be for this one?', 1, '2025-03-09 19:22:00'),
(2, 5, 'Printed and pinned up in the boat shed.', 1, '2025-04-20 07:55:00'),
(3, NULL, 'Does this work on a paper kite?', 0, '2025-05-01 22:10:00'),
(6, 6, 'Gloves, yes.', 1, '2025-06-13 16:34:00');

INSERT INTO `tags` (`id`, `name`) VALUES (1, 'beginners'), (2, 'weather'), (3, 'repair'), (4, 'rigging'), (5, 'shop');

INSERT INTO `posts_tags` (`post_id`, `tag_id`) VALUES (1, 1), (2, 1), (2, 2), (3, 3), (4, 1), (4, 4), (5, 3), (5, 5), (6, 4), (7, 5);

INSERT INTO `products` (`id`, `category_id`, `sku`, `name`, `description`, `price`, `stock`, `attributes`, `created_at`) VALUES
(1, 2, 'KT-DELTA-12', 'Delta 120', 'A steady first kite.', 24.50, 60, '{"span_cm": 120, "colours": ["red", "yellow"]}', '2025-01-10 09:00:00'),
(2, 2, 'KT-BOX-90', 'Box 90', 'Two cells, for strong wind.', 42.00, 18, '{"span_cm": 90, "colours": ["blue"]}', '2025-01-10 09:00:00'),
(3, 2, 'KT-SLED-60', 'Pocket sled', 'No spars: it folds into a pocket.', 9.90, 140, '{"span_cm": 60}', '2025-02-03 09:00:00'),
(4, 3, 'KT-STUNT-18', 'Stunt 180', 'Two lines, quick turns.', 89.00, 9, '{"span_cm": 180, "lines": 2}', '2025-03-21 09:00:00'),
(5, 4, 'LN-POLY-50', 'Braided line, 50 m', NULL, 6.75, 200, NULL, '2025-01-10 09:00:00'),
(6, 4, 'SP-TAPE', 'Sail repair tape', 'Clear ripstop, one metre.', 4.20, 75, NULL, '2025-03-10 09:00:00');

INSERT INTO `orders` (`id`, `user_id`, `status`, `note`, `placed_at`) VALUES
(1, 4, 'shipped', NULL, '2025-03-04 10:15:00'),
(2, 5, 'shipped', 'Leave at the boat shed', '2025-04-22 13:40:00'),
(3, 6, 'paid', NULL, '2025-06-01 09:05:00'),
(4, 4, 'new', '', '2025-09-12 20:31:00');

INSERT INTO `order_items` (`order_id`, `product_id`, `quantity`, `unit_price`) VALUES
(1, 1, 6, 24.50), (1, 5, 6, 6.75), (2, 3, 25, 9.90), (3, 2, 4, 42.00), (3, 4, 2, 89.00), (3, 6, 10, 4.20), (4, 4, 1, 89.00);
