import { z } from 'zod';

export const OwnSnippet = z.object({ name: z.string(), body: z.string() });
export type OwnSnippet = z.infer<typeof OwnSnippet>;

/** The body in the editor's snippet syntax. Only numbered stops are special: a JSON path or a backslash stays as written. */
export function snippetSource(body: string): string {
  const literal = (text: string): string => text.replace(/[$\\}]/g, '\\$&');
  return body.replace(/\$\{(\d+)(?::([^}]*))?\}|[$\\}]/g, (match, stop?: string, text?: string) => {
    if (stop === undefined) return literal(match);
    return text === undefined ? match : `\${${stop}:${literal(text)}}`;
  });
}

/** Why a snippet cannot have this name, if it cannot. */
export function snippetNameProblem(name: string, others: readonly OwnSnippet[]): string | undefined {
  if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name)) return 'Use one word of letters, digits and underscores.';
  return others.some((other) => other.name.toLowerCase() === name.toLowerCase())
    ? 'Another snippet has this name.'
    : undefined;
}
