const DATA_TRUNCATED = '1265';

/** The note that `price * 0.2` was rounded to fit its generated column, which says nothing about the values sent. */
export function isGeneratedRounding(
  { level, code, message }: { level: string; code: string; message: string },
  columns: readonly { name: string; generated?: unknown }[],
): boolean {
  if (level !== 'Note' || code !== DATA_TRUNCATED) return false;
  return columns.some(({ name, generated }) => generated && message.includes(`'${name}'`));
}
