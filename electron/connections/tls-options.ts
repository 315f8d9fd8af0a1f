import { readFile } from 'node:fs/promises';
import { createSecureContext } from 'node:tls';
import { toErrorInfo } from '@shared/base/error';
import type { ProfileSettings } from '@shared/connections/profile';
import type { SslOptions } from 'mysql2';
import { resolveUserPath } from '../core/paths';
import type { Credentials } from './credentials';
import { stageError } from './transport';

async function readPem(path: string, what: string): Promise<string | undefined> {
  if (!path) return undefined;
  const bytes = await readFile(resolveUserPath(path)).catch((error: unknown) => {
    throw stageError('tls', 'tls-file', `The ${what} cannot be read. ${toErrorInfo(error).message}`, 'Check the path.');
  });
  const { text } = (await import('../core/text-file')).decodeText(bytes);
  if (text.includes('-----BEGIN ')) return text;
  const hint = 'Choose a PEM file. "openssl x509 -inform der" and "openssl pkcs12" convert other formats.';
  throw stageError('tls', 'tls-file', `The ${what} ${path} is not in PEM format.`, hint);
}

export async function tlsOptions(profile: ProfileSettings, credentials: Credentials): Promise<SslOptions | null> {
  const { mode, caFile, certFile, keyFile } = profile.tls;
  if (mode === 'off' || (mode === 'preferred' && profile.socketPath && !certFile)) return null;
  const [ca, cert, key] = await Promise.all([
    readPem(caFile, 'CA certificate'),
    readPem(certFile, 'client certificate'),
    readPem(keyFile || certFile, 'client key'),
  ]);
  const request = { title: 'TLS client key', label: `Passphrase for ${keyFile || certFile}` };
  const passphrase = key?.includes('ENCRYPTED') ? (await credentials.ask('tlsKey', request))?.value : undefined;
  try {
    if (cert) createSecureContext({ cert, key, passphrase });
  } catch (error) {
    const message = `The client certificate and key cannot be used: ${toErrorInfo(error).message}`;
    throw stageError('tls', 'tls-file', message, 'Check that they belong together, and the passphrase if any.');
  }
  const verifyIdentity = mode === 'verify-identity';
  return { ca, cert, key, passphrase, rejectUnauthorized: verifyIdentity || mode === 'verify-ca', verifyIdentity };
}
