import { Autocomplete, NumberInput, Select } from '@mantine/core';
import type { FileSource } from '@shared/contract/search';
import { type ReactNode, useState } from 'react';
import classes from './setup.module.css';
import { SetupPage, Step, TimeZoneSelect } from './setup-page';

const CHOICES = {
  separator: { label: 'Separator', options: { ',': 'Comma', ';': 'Semicolon', '\t': 'Tab', '|': 'Pipe' } },
  decimal: { label: 'Decimal mark', options: { point: 'Point: 1,234.5', comma: 'Comma: 1.234,5' } },
  dateOrder: { label: 'Date order', options: { dmy: 'Day first', mdy: 'Month first' } },
};
const COUNTS = { headerLine: 'Header line', footerRows: 'Rows to leave out at the end' };

export function FileSetup({
  source,
  onChoose,
  onCancel,
}: {
  source: FileSource;
  onChoose(source: FileSource): void;
  onCancel(): void;
}): ReactNode {
  const [file, setFile] = useState(source);
  const set = (key: string, value: unknown): void =>
    setFile({ ...file, [key]: value === '' || value === null ? undefined : value });
  return (
    <SetupPage title="File options" about={file.path} onSubmit={() => onChoose(file)} onCancel={onCancel}>
      <Step title="How it was saved" about="What is left empty is told from the file. Roles follow the columns’ names.">
        <div className={classes.fields}>
          <Autocomplete
            label="Encoding"
            placeholder="Detect"
            data={['utf-8', 'utf-16le', 'windows-1252', 'shift_jis']}
            value={file.encoding ?? ''}
            onChange={(value) => set('encoding', value)}
          />
          {Object.entries(CHOICES).map(([key, { label, options }]) => (
            <Select
              key={key}
              label={label}
              placeholder="Detect"
              allowDeselect
              data={Object.entries(options).map(([value, name]) => ({ value, label: name }))}
              value={file[key as keyof typeof CHOICES] ?? null}
              onChange={(value) => set(key, value)}
            />
          ))}
          {Object.entries(COUNTS).map(([key, label]) => (
            <NumberInput
              key={key}
              label={label}
              placeholder="Detect"
              min={0}
              max={1000}
              allowDecimal={false}
              hideControls
              value={file[key as keyof typeof COUNTS] ?? ''}
              onChange={(value) => set(key, value)}
            />
          ))}
          <TimeZoneSelect value={file.timeZone ?? 'UTC'} onChange={(zone) => set('timeZone', zone)} />
        </div>
      </Step>
    </SetupPage>
  );
}
