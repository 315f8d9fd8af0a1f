import { AppError } from '@shared/base/error';

export function noSecretStore(): AppError {
  return new AppError('no-secret-store', 'This system has no keyring that can protect a password.', {
    hint: 'Tablesmith asks for it at each connection instead.',
  });
}
