import { NativeSelect, type NativeSelectProps, TextInput, type TextInputProps } from '@mantine/core';
import type { ReactNode } from 'react';

type TextFieldProps = Omit<TextInputProps, 'value' | 'onChange'> & {
  value: string | undefined;
  onChange(value: string): void;
  /** For SQL. */
  code?: boolean;
};

export function TextField({ value = '', onChange, code, ...rest }: TextFieldProps): ReactNode {
  return (
    <TextInput
      spellCheck={false}
      autoComplete="off"
      styles={code ? { input: { fontFamily: 'var(--mantine-font-family-monospace)' } } : undefined}
      value={value}
      onChange={({ target }) => onChange(target.value)}
      {...rest}
    />
  );
}

type ChoiceProps = Omit<NativeSelectProps, 'value' | 'onChange' | 'data'> & {
  value: string | undefined;
  options: readonly string[];
  /** The label of the empty choice. */
  none?: string;
  onChange(value: string): void;
};

/** A value that is not among the options is still shown as it is. */
export function Choice({ value = '', options, none, onChange, ...rest }: ChoiceProps): ReactNode {
  const listed = value === '' || options.includes(value) ? options : [value, ...options];
  const data = none === undefined ? listed : [{ value: '', label: none }, ...listed];
  return <NativeSelect data={data} value={value} onChange={({ target }) => onChange(target.value)} {...rest} />;
}
