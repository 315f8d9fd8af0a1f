import { NumberInput, PasswordInput } from '@mantine/core';
import type { Secrets } from '@shared/contract/connections';
import type { ReactNode } from 'react';
import type { FieldsProps } from './draft';

interface SecretInputProps extends FieldsProps {
  name: keyof Secrets;
  label: string;
  stored: readonly (keyof Secrets)[];
}

/** Left alone, it keeps the secret that is stored. */
export function SecretInput({ name, label, stored, draft: { secrets }, change }: SecretInputProps): ReactNode {
  return (
    <PasswordInput
      label={label}
      value={secrets[name] ?? ''}
      placeholder={
        stored.includes(name) && secrets[name] === undefined ? 'Saved in the keyring' : 'Asked for if needed'
      }
      autoComplete="new-password"
      visibilityToggleButtonProps={{ 'aria-label': 'Show or hide' }}
      onChange={({ target }) => change({ secrets: { ...secrets, [name]: target.value } })}
    />
  );
}

interface PortInputProps {
  label: string;
  value: number | null;
  placeholder: string;
  onChange(port: number | null): void;
}

export function PortInput({ value, onChange, ...rest }: PortInputProps): ReactNode {
  return (
    <NumberInput
      {...rest}
      w={84}
      min={1}
      max={65535}
      clampBehavior="strict"
      allowDecimal={false}
      allowNegative={false}
      hideControls
      value={value ?? ''}
      onChange={(port) => onChange(Number(port) || null)}
    />
  );
}
