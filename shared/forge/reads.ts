/** Whether a statement looks like one that only returns rows. */
export function isRead(sql: string): boolean {
  return /^[\s(]*(?:SELECT|SHOW|DESCRIBE|DESC|EXPLAIN|WITH)\b/i.test(sql);
}
