/** Any `user:password@`, since a mistyped URL is taken for a path, and then loses its scheme or a slash. */
const LOGIN = /(?<=^|[/=])([^\s:/=]*:)(?!\/\/)(.+)(?=@)/s;
/** The options of the `mariadb` client, which people type out of habit. */
const CLIENT_OPTION = /^(--password=|-p)(.+)/s;

/** Messages repeat an argument that was mistyped or out of place. This masks the passwords of `args` in `text`. */
export function hidePasswords(text: string, args: readonly string[]): string {
  let hidden = text;
  for (const arg of args) {
    const [, lead, password] = CLIENT_OPTION.exec(arg) ?? LOGIN.exec(arg) ?? [];
    if (password) hidden = hidden.replaceAll(`${lead}${password}`, () => `${lead}***`);
  }
  return hidden;
}
