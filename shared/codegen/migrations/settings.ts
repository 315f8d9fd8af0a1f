import { z } from 'zod';

export const MigrationFormat = z.enum(['ci4', 'ci3', 'ee', 'refinery', 'sprint', 'sql']);
export type MigrationFormat = z.infer<typeof MigrationFormat>;

/** The three that CodeIgniter 4's runner can read, as its `Config\Migrations` spells them. */
export const TimestampFormat = z.enum(['Y-m-d-His_', 'YmdHis_', 'Y_m_d_His_']);
export type TimestampFormat = z.infer<typeof TimestampFormat>;

export const DEFAULT_NAMESPACE = 'App\\Database\\Migrations';

/** How a folder's migrations are written. A format ignores the settings that it has no use for. */
export const MigrationSettings = z.strictObject({
  format: MigrationFormat,
  numbering: z.enum(['timestamp', 'sequential']).optional(),
  timestampFormat: TimestampFormat.optional(),
  /** The whole namespace of the class. */
  namespace: z.string().optional(),
  /** For a CodeIgniter 3 project whose runner wants another parent than `CI_Migration`. */
  baseClass: z.string().regex(/^\w+$/).optional(),
  dbGroup: z.string().optional(),
  /** The part of each table's name that the framework adds by itself. */
  prefix: z.string().optional(),
  /** What the framework gives to a table that states neither. */
  charset: z.string().optional(),
  collation: z.string().optional(),
  /** The runner's strict mode, where the project does not leave it as the framework ships. Null keeps the server's. */
  strict: z.boolean().nullable().optional(),
  keepDefiner: z.boolean().optional(),
});
export type MigrationSettings = z.infer<typeof MigrationSettings>;
