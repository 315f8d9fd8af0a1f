import type { AuthPlugin } from 'mysql2';

/** mysql2 replaces the code of a plugin's error, so these are known by their text. */
export const CLEARTEXT_REFUSALS = {
  off: 'This account logs in with a cleartext password (mysql_clear_password or dialog), which is not allowed for this connection.',
  exposed: 'This account logs in with a cleartext password, and the connection has neither TLS nor an SSH tunnel.',
  question: 'The server asked a question other than the password, which Tablesmith cannot answer.',
};

/** A `dialog` packet begins with its kind, whose lowest bit marks the last question. */
const HIDDEN_ANSWER = 2;

/** The two ways in which a server asks for the password itself: MySQL's, and that of MariaDB's PAM plugin. */
export function cleartextPlugins(
  password: string,
  allowed: boolean,
  isEncrypted: () => boolean,
): Record<string, AuthPlugin> {
  function reveal(): Buffer {
    if (!allowed) throw new Error(CLEARTEXT_REFUSALS.off);
    if (!isEncrypted()) throw new Error(CLEARTEXT_REFUSALS.exposed);
    return Buffer.from(`${password}\0`);
  }

  return {
    mysql_clear_password: () => reveal,
    dialog: () => (question) => {
      if (question.length > 0 && (question[0] as number) >> 1 !== HIDDEN_ANSWER)
        throw new Error(CLEARTEXT_REFUSALS.question);
      return reveal();
    },
  };
}
