import { NativeSelect, SimpleGrid } from '@mantine/core';
import { PathInput } from '@renderer/ui/fields';
import { TLS_MODES, type TlsSettings } from '@shared/connections/profile';
import type { ReactNode } from 'react';
import type { FieldsProps } from './draft';

const MODES: Record<TlsSettings['mode'], { label: string; description: string }> = {
  off: { label: 'Off', description: 'Nothing is encrypted, unless it goes through an SSH tunnel.' },
  preferred: { label: 'Preferred', description: 'Encrypts if the server offers it. The certificate is not checked.' },
  required: { label: 'Required', description: 'Always encrypts. The certificate is not checked.' },
  'verify-ca': { label: 'Verify CA', description: 'The certificate must come from a trusted authority.' },
  'verify-identity': {
    label: 'Verify identity',
    description: "The certificate must come from a trusted authority and name the database's host. The safest choice.",
  },
};

export function TlsFields({ draft: { tls }, change }: FieldsProps): ReactNode {
  const file = (field: 'caFile' | 'certFile' | 'keyFile', label: string, placeholder: string): ReactNode => (
    <PathInput
      label={label}
      placeholder={placeholder}
      request={{ mode: 'open', title: label }}
      value={tls[field]}
      onChange={(path) => change({ tls: { ...tls, [field]: path } })}
    />
  );
  return (
    <>
      <NativeSelect
        label="TLS mode"
        description={MODES[tls.mode].description}
        inputWrapperOrder={['label', 'input', 'description']}
        data={TLS_MODES.map((value) => ({ value, label: MODES[value].label }))}
        value={tls.mode}
        onChange={({ target }) => change({ tls: { ...tls, mode: target.value as TlsSettings['mode'] } })}
      />
      {tls.mode.startsWith('verify') && file('caFile', 'CA certificate', 'The public authorities')}
      {tls.mode !== 'off' && (
        <SimpleGrid cols={2} spacing="sm">
          {file('certFile', 'Client certificate', 'Optional')}
          {file('keyFile', 'Client key', 'Optional')}
        </SimpleGrid>
      )}
    </>
  );
}
