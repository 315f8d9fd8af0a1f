import { Button, Checkbox, SegmentedControl, Select, TextInput } from '@mantine/core';
import { baseName } from '@renderer/base/path-names';
import { PathInput } from '@renderer/ui/fields';
import type { Tab } from '@renderer/workspace/tabs';
import type { Inspection } from '@shared/contract/transfer';
import { FILE_FORMATS } from '@shared/transfer/file-formats';
import { Duplicates, ImportFormat } from '@shared/transfer/options';
import { IconChevronDown, IconChevronRight } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { TabDatabase, TableSelect } from './fields';
import type { ImportForm } from './import-draft';
import { ReadingFields } from './import-reading';

export const IMPORT_FILE_REQUEST = {
  mode: 'open' as const,
  title: 'Import from',
  extensions: [...ImportFormat.options.flatMap((format) => FILE_FORMATS[format].extensions), 'gz'],
};

function stem(path: string): string {
  return path.replace(/\.\w+?(?:\.gz)?$/i, '');
}

function tableNameFor(path: string): string {
  return stem(baseName(path))
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, '_')
    .slice(0, 64);
}

/** Names that came from the last file follow the new one; what the user typed stays. */
export function withFile(form: ImportForm, path: string): Partial<ImportForm> {
  const newName = form.newName === tableNameFor(form.path) ? tableNameFor(path) : form.newName;
  return { path, newName, reading: {}, edits: [], rejectsPath: `${stem(path)}.rejected.csv` };
}

interface SettingsProps {
  tab: Tab;
  form: ImportForm;
  change(changes: Partial<ImportForm>): void;
  found?: Inspection;
}

export function ImportSettings({ tab, form, change, found }: SettingsProps): ReactNode {
  const [open, setOpen] = useState(false);
  const Chevron = open ? IconChevronDown : IconChevronRight;
  return (
    <>
      <PathInput
        label="File"
        value={form.path}
        onChange={(path) => change(withFile(form, path))}
        request={IMPORT_FILE_REQUEST}
      />
      <TabDatabase tab={tab} onMove={() => change({})} />
      <SegmentedControl
        aria-label="Kind of table"
        data={['Existing table', 'New table']}
        value={form.create ? 'New table' : 'Existing table'}
        onChange={(value) => change({ create: value === 'New table' })}
      />
      {form.create ? (
        <TextInput
          label="Table name"
          value={form.newName}
          onChange={({ target }) => change({ newName: target.value })}
        />
      ) : (
        <TableSelect label="Table" place={tab} value={form.table} onChange={(table) => change({ table, edits: [] })} />
      )}
      <Select
        label="A row whose key exists"
        data={[
          { value: 'error', label: 'Is a bad row' },
          { value: 'skip', label: 'Is skipped' },
          { value: 'update', label: 'Updates the existing row' },
        ]}
        value={form.duplicates}
        onChange={(value) => change({ duplicates: Duplicates.parse(value) })}
      />
      <Checkbox
        label="Set bad rows aside and import the rest"
        description="Otherwise the import is all or nothing."
        checked={form.keepGoing}
        onChange={({ target }) => change({ keepGoing: target.checked })}
      />
      {form.keepGoing && (
        <PathInput
          label="File for bad rows"
          value={form.rejectsPath}
          onChange={(rejectsPath) => change({ rejectsPath })}
          request={{ mode: 'save', title: 'Save bad rows to', extensions: ['csv'] }}
        />
      )}
      <Button
        variant="subtle"
        color="gray"
        size="compact-xs"
        justify="start"
        leftSection={<Chevron size={14} />}
        aria-expanded={open}
        onClick={() => setOpen(!open)}
      >
        How the file is read
      </Button>
      {open && (
        <ReadingFields
          reading={form.reading}
          found={found}
          onChange={(changes) => change({ reading: { ...form.reading, ...changes } })}
        />
      )}
    </>
  );
}
