import { Autocomplete, Text, TextInput } from '@mantine/core';
import { call } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { saveQuery } from '@shared/contract/query';
import { type ReactNode, useState } from 'react';

const ENCODINGS = [
  'utf-8',
  'utf-16le',
  'utf-16be',
  'windows-1250',
  'windows-1251',
  'windows-1252',
  'iso-8859-15',
  'koi8-r',
  'shift_jis',
  'gbk',
  'big5',
  'euc-kr',
];

function NameForm({ sql, close }: { sql: string; close: CloseDialog<boolean> }): ReactNode {
  const [name, setName] = useState('');
  const save = (): Promise<void> => call(saveQuery, { name, sql }).then(() => close(true));
  return (
    <DialogForm submitLabel="Save" disabled={!name.trim()} onSubmit={save} onCancel={close}>
      <TextInput
        label="Name"
        data-autofocus
        maxLength={200}
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <CodeView code={sql} maxHeight={240} wrap />
    </DialogForm>
  );
}

export function saveNamedQuery(sql: string): Promise<boolean | undefined> {
  return openDialog({ title: 'Add to saved queries', size: 'lg' }, (close) => <NameForm sql={sql} close={close} />);
}

interface ReopenProps {
  unsaved: boolean;
  reopen(encoding: string): Promise<void>;
  close: CloseDialog;
}

function EncodingForm({ unsaved, reopen, close }: ReopenProps): ReactNode {
  const [encoding, setEncoding] = useState('');
  return (
    <DialogForm
      submitLabel="Reopen"
      danger={unsaved}
      disabled={!encoding}
      onSubmit={() => reopen(encoding).then(() => close())}
      onCancel={close}
    >
      <Autocomplete label="Encoding" data-autofocus data={ENCODINGS} value={encoding} onChange={setEncoding} />
      {unsaved && <Text>Your unsaved changes will be lost.</Text>}
    </DialogForm>
  );
}

export function reopenInEncoding(props: Omit<ReopenProps, 'close'>): Promise<unknown> {
  return openDialog({ title: 'Reopen in another encoding', size: 400 }, (close) => (
    <EncodingForm {...props} close={close} />
  ));
}
