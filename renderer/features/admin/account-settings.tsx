import { NativeSelect, NumberInput, SimpleGrid, TextInput } from '@mantine/core';
import { call } from '@renderer/host';
import { type CloseDialog, openDialog } from '@renderer/ui/dialogs';
import { ACCOUNT_LIMITS, AccountSettings } from '@shared/admin/model';
import { accountLabel } from '@shared/admin/names';
import { isDeepEqual } from '@shared/base/deep-equal';
import { countOf } from '@shared/base/format';
import { type Account, readAccountSettings, type ServerMessage } from '@shared/contract/admin';
import { type ReactNode, useState } from 'react';
import { OWN_ACCOUNT } from './account-dialogs';
import { ActionForm } from './action-dialog';

const LIMIT_LABELS = {
  MAX_USER_CONNECTIONS: 'Connections at once',
  MAX_CONNECTIONS_PER_HOUR: 'Connections an hour',
  MAX_QUERIES_PER_HOUR: 'Statements an hour',
  MAX_UPDATES_PER_HOUR: 'Changes an hour',
};
const TLS_LABELS = {
  NONE: 'Not required',
  SSL: 'Required',
  X509: 'Required, with a client certificate',
  NAMED: 'Required, with this certificate or cipher',
};
const CERTIFICATE_LABELS = { issuer: 'Issuer', subject: 'Subject', cipher: 'Cipher' };
const ANY_CERTIFICATE = { issuer: '', subject: '', cipher: '' };

/** What is not as it is for a new account, in a few words each. */
export function describeSettings(settings: AccountSettings | undefined): string[] {
  if (!settings) return [];
  const { limits, tls, passwordDays } = settings;
  return [
    tls === 'NONE' ? '' : 'TLS required',
    ...ACCOUNT_LIMITS.map((name) => (limits[name] === 0 ? '' : `${LIMIT_LABELS[name]}: ${limits[name]}`)),
    passwordDays ? `Password lasts ${countOf(passwordDays, 'day')}` : '',
  ].filter(Boolean);
}

interface SettingsFormProps {
  connectionId: string;
  account: Account;
  before: AccountSettings;
  close: CloseDialog<ServerMessage[]>;
}

function SettingsForm({ connectionId, account: { user, host, current }, before, close }: SettingsFormProps): ReactNode {
  const [after, setAfter] = useState(before);
  const { limits, tls, passwordDays } = after;
  const ready = !isDeepEqual(before, after) && AccountSettings.safeParse(after).success;
  const whole = { allowDecimal: false, allowNegative: false, hideControls: true };
  return (
    <ActionForm
      connectionId={connectionId}
      action={ready ? { do: 'change-settings', account: { user, host }, before, after } : null}
      submitLabel="Apply"
      message={`These hold from the account's next login.${current ? OWN_ACCOUNT : ''}`}
      close={close}
    >
      <SimpleGrid cols={2} spacing="sm">
        {ACCOUNT_LIMITS.map((name, index) => (
          <NumberInput
            key={name}
            {...whole}
            allowNegative={before.limits[name] < 0}
            data-autofocus={index === 0 || undefined}
            label={LIMIT_LABELS[name]}
            placeholder="No limit"
            value={limits[name] || ''}
            onChange={(value) => setAfter({ ...after, limits: { ...limits, [name]: Number(value) || 0 } })}
          />
        ))}
        <NumberInput
          {...whole}
          label="Days that a password lasts"
          description="0 is for ever"
          inputWrapperOrder={['label', 'input', 'description', 'error']}
          placeholder="As the server says"
          error={(passwordDays ?? 0) > 65_535 && 'At most 65,535.'}
          value={passwordDays ?? ''}
          onChange={(value) => setAfter({ ...after, passwordDays: value === '' ? null : Number(value) })}
        />
        <NativeSelect
          label="TLS"
          data={Object.entries(TLS_LABELS).map(([value, label]) => ({ value, label }))}
          value={typeof tls === 'string' ? tls : 'NAMED'}
          onChange={({ target }) =>
            setAfter({ ...after, tls: AccountSettings.shape.tls.catch(ANY_CERTIFICATE).parse(target.value) })
          }
        />
      </SimpleGrid>
      {typeof tls !== 'string' &&
        (['issuer', 'subject', 'cipher'] as const).map((name) => (
          <TextInput
            key={name}
            label={CERTIFICATE_LABELS[name]}
            placeholder="Any"
            spellCheck={false}
            value={tls[name]}
            onChange={({ target }) => setAfter({ ...after, tls: { ...tls, [name]: target.value } })}
          />
        ))}
    </ActionForm>
  );
}

export async function editSettings(connectionId: string, account: Account): Promise<unknown> {
  const before = await call(readAccountSettings, { connectionId, account: { user: account.user, host: account.host } });
  return openDialog<ServerMessage[]>({ title: `Limits and TLS of ${accountLabel(account)}`, size: 'lg' }, (close) => (
    <SettingsForm {...{ connectionId, account, before, close }} />
  ));
}
