/** Every way to cut a text in two at a separator, since names may hold it too. */
export function cuts(text: string, separator: string): [string, string][] {
  const parts = text.split(separator);
  return parts.slice(1).map((_, at) => [parts.slice(0, at + 1).join(separator), parts.slice(at + 1).join(separator)]);
}
