import { AppError, toErrorInfo } from '@shared/base/error';
import type { ProfileSettings } from '@shared/connections/profile';
import { describeAddress } from '@shared/connections/url';
import { CLEARTEXT_REFUSALS } from './protocol/cleartext';
import { stageError } from './transport';

const HINTS: Record<number, string> = {
  1040: 'Wait for a connection to become free, or have max_connections raised.',
  1045: 'Check the user name and the password. The account may also be limited to certain hosts, or need TLS.',
  1129: 'An administrator can clear this with FLUSH HOSTS.',
  1130: 'Have an account created for this host, or connect through an SSH tunnel.',
  1524: "The account's plugin is off, as mysql_native_password is from MySQL 8.4. Have it changed to caching_sha2_password.",
  1698: 'This account logs in by operating system user. Connect as that user through the socket, or use another account.',
  1862: 'Have an administrator set a new password.',
  3118: 'Have an administrator unlock the account.',
  3159: 'Set TLS to "required".',
  3955: 'Too many wrong passwords were tried. Wait, or have an administrator unlock the account.',
  4151: 'Have an administrator unlock the account.',
};

function explainTls(message: string, host: string): AppError {
  if (/does not match certificate/i.test(message)) {
    const hint = 'Connect by a name that the certificate lists. "Verify CA" checks the issuer alone.';
    return stageError('tls', 'tls-wrong-name', `The server's certificate is not for ${host}. ${message}`, hint);
  }
  if (/expired|not yet valid/i.test(message)) {
    const hint = "Have the certificate renewed, and check this machine's clock.";
    return stageError('tls', 'tls-expired', `The server's certificate is out of date: ${message}.`, hint);
  }
  if (/self.signed|unable to (?:verify|get)|signature failure/i.test(message)) {
    const hint = 'Choose the certificate of the authority that issued it as the CA file.';
    return stageError('tls', 'tls-untrusted', `The server's certificate is not trusted: ${message}.`, hint);
  }
  const hint = 'Check the client certificate, and that the server supports TLS 1.2 or later.';
  return stageError('tls', 'tls-failed', `TLS could not be set up: ${message}`, hint);
}

/** Turns mysql2's failure to log in into a message with a stage and a next step. */
export function explainLoginError(error: unknown, profile: ProfileSettings): AppError {
  const { code, message, errno, sqlState } = toErrorInfo(error);
  if (code === 'HANDSHAKE_NO_SSL_SUPPORT') {
    const hint = 'Turn TLS on at the server, or set it to "off" here and use an SSH tunnel.';
    return stageError('tls', 'tls-unsupported', 'The server does not offer TLS.', hint);
  }
  if (code === 'HANDSHAKE_SSL_ERROR' || code.startsWith('ERR_SSL')) return explainTls(message, profile.host);
  if (errno !== undefined && errno >= 1000) {
    const hint = HINTS[errno] ?? 'Ask the administrator of the server about this message.';
    return new AppError(code, message, { errno, sqlState, hint, details: { stage: errno === 3159 ? 'tls' : 'login' } });
  }
  if (message === CLEARTEXT_REFUSALS.off) {
    const hint = 'Tick "Allow cleartext login" under Advanced, or add --cleartext. It needs TLS or an SSH tunnel.';
    return stageError('login', 'unsupported-authentication', message, hint);
  }
  if (message === CLEARTEXT_REFUSALS.exposed) {
    const hint = 'The password was not sent. Set TLS to "required" or stricter, or connect through an SSH tunnel.';
    return stageError('login', 'cleartext-unencrypted', message, hint);
  }
  if (message === CLEARTEXT_REFUSALS.question) {
    return stageError('login', 'unsupported-authentication', message, 'Use an account that needs only a password.');
  }
  const plugin = /unknown plugin (\w+)/.exec(message);
  if (plugin) {
    const hint = 'Use an account with mysql_native_password, caching_sha2_password or ed25519.';
    const says = `This account logs in with ${plugin[1]}, which Tablesmith does not support.`;
    return stageError('login', 'unsupported-authentication', says, hint);
  }
  const says = `${describeAddress(profile)} did not answer as a MySQL or MariaDB server (${message}).`;
  return stageError(
    'login',
    'no-greeting',
    says,
    "Check that the port is the database's, and that the server has started.",
  );
}
