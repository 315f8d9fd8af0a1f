import { Button, Checkbox, Group, NumberInput, Select, SimpleGrid, TagsInput } from '@mantine/core';
import { toErrorInfo } from '@shared/base/error';
import type { Inspection } from '@shared/contract/transfer';
import { FILE_FORMATS } from '@shared/transfer/file-formats';
import { ImportFormat } from '@shared/transfer/options';
import type { ReactNode } from 'react';
import { SEPARATORS } from './fields';
import type { ImportForm } from './import-draft';
import { Failure } from './transfer-page';

type Reading = ImportForm['reading'];
type Options = { value: string; label: string }[];

const ENCODINGS =
  'utf-8 utf-16le utf-16be windows-1252 windows-1250 windows-1251 windows-1253 windows-1254 windows-1256 iso-8859-2 iso-8859-15 koi8-r macintosh cp850 shift_jis euc-jp gb18030 big5 euc-kr iso-2022-jp';
const DECIMALS = [
  { value: 'point', label: 'Point: 1,234.5' },
  { value: 'comma', label: 'Comma: 1.234,5' },
];
const DATE_ORDERS = [
  { value: 'dmy', label: 'Day first' },
  { value: 'mdy', label: 'Month first' },
];
const TOTALS = [
  { value: 'skip', label: 'Leave totals out' },
  { value: 'keep', label: 'Import totals' },
];
const COUNT_RANGES = { headerLine: {}, headerRows: { min: 1, max: 10 }, firstLine: {}, footerRows: { max: 1000 } };

function plain(values: readonly string[]): Options {
  return values.map((value) => ({ value, label: value }));
}

interface ReadingProps {
  reading: Reading;
  onChange(changes: Reading): void;
}

/** Overrides for what is otherwise detected. */
export function ReadingFields({ reading, onChange, found }: ReadingProps & { found?: Inspection }): ReactNode {
  const choice = (
    name: 'format' | 'encoding' | 'separator' | 'sheet' | 'decimal' | 'dateOrder' | 'totals',
    label: string,
    data: Options,
    detected?: string,
  ): ReactNode => (
    <Select
      label={label}
      allowDeselect
      placeholder={data.find(({ value }) => value === detected)?.label ?? 'Detect'}
      data={data}
      value={reading[name] ?? null}
      onChange={(value) => onChange({ [name]: value ?? undefined })}
    />
  );
  const count = (name: keyof typeof COUNT_RANGES, label: string, placeholder: string): ReactNode => (
    <NumberInput
      label={label}
      placeholder={placeholder}
      hideControls
      allowNegative={false}
      allowDecimal={false}
      {...COUNT_RANGES[name]}
      clampBehavior="strict"
      value={reading[name] ?? ''}
      onChange={(value) => onChange({ [name]: typeof value === 'number' ? value : undefined })}
    />
  );
  const toggle = (name: 'verbatim' | 'backslashEscapes' | 'uncalculated', label: string): ReactNode => (
    <Checkbox
      label={label}
      checked={reading[name] ?? false}
      onChange={({ target }) => onChange({ [name]: target.checked })}
    />
  );
  const format = reading.format ?? found?.format ?? 'csv';
  const separated = format === 'csv' || format === 'tsv';
  return (
    <>
      <SimpleGrid cols={2} spacing="xs" verticalSpacing="xs">
        {choice(
          'format',
          'Format',
          ImportFormat.options.map((value) => ({ value, label: FILE_FORMATS[value].label })),
          found?.format,
        )}
        {format === 'xlsx'
          ? choice('sheet', 'Sheet', plain(found?.sheets ?? (reading.sheet ? [reading.sheet] : [])))
          : choice('encoding', 'Encoding', plain(ENCODINGS.split(' ')), found?.encoding)}
        {choice('decimal', 'Decimal mark', DECIMALS)}
        {choice('dateOrder', 'Date order', DATE_ORDERS)}
        {separated && choice('separator', 'Separator', SEPARATORS, found?.separator)}
        {count('headerLine', 'Header line', 'Detect; 0 for none')}
        {count('headerRows', 'Header rows', 'Detect')}
        {count('firstLine', 'First line of data', 'After the header')}
        {count('footerRows', 'Footer rows', 'None')}
        {choice('totals', 'Totals', TOTALS)}
      </SimpleGrid>
      <TagsInput
        label="Words for NULL"
        placeholder="Such as n/a"
        value={reading.nullText ?? []}
        onChange={(nullText) => onChange({ nullText })}
      />
      {separated && toggle('verbatim', 'Keep outer spaces, apostrophes and the word NULL')}
      {separated && toggle('backslashEscapes', 'Backslash escapes instead of quotes')}
      {format === 'xlsx' && toggle('uncalculated', 'Take formulas that were never calculated')}
    </>
  );
}

function answersTo(error: unknown): [label: string, answer: Reading][] {
  const { code, line, details } = toErrorInfo(error);
  if (code === 'unclear-header')
    return [
      ['There is no header', { headerLine: 0 }],
      [`Line ${line} is the header`, { headerLine: line }],
    ];
  if (code === 'total-row') return TOTALS.map(({ value, label }) => [label, { totals: value as Reading['totals'] }]);
  if (code === 'uncalculated-workbook') return [['Import the zeros', { uncalculated: true }]];
  if (code === 'unclear-encoding') {
    const { readings } = details as { readings: { encoding: string; sample: string }[] };
    return readings.map(({ encoding, sample }) => [`${sample} (${encoding})`, { encoding }]);
  }
  if (code !== 'ambiguous-value') return [];
  const about = (details as { about: 'decimal' | 'dateOrder' }).about;
  return (about === 'decimal' ? DECIMALS : DATE_ORDERS).map(({ value, label }) => [label, { [about]: value }]);
}

/** A problem with the file, with a button for each answer where it is a question. */
export function FileProblem({ error, onChange }: { error: unknown } & Pick<ReadingProps, 'onChange'>): ReactNode {
  const answers = error ? answersTo(error) : [];
  return (
    <Failure error={error}>
      {answers.length > 0 && (
        <Group gap="xs" mt="xs">
          {answers.map(([label, answer]) => (
            <Button key={label} variant="default" onClick={() => onChange(answer)}>
              {label}
            </Button>
          ))}
        </Group>
      )}
    </Failure>
  );
}
