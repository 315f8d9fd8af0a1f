/** Whether changes to a table of this engine can be rolled back, and whether a snapshot covers it. */
export function isTransactional(engine: string | null | undefined): boolean {
  return /^(?:InnoDB|RocksDB|TokuDB|ndbcluster)$/i.test(engine ?? '');
}

/** Deprecations, and statements that are unsafe for statement-based replication: neither changes a value. */
export function isHarmlessWarning(code: number): boolean {
  return code === 1287 || code === 1592 || code === 1681;
}
