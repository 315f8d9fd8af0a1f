import { savePreferences } from '@shared/contract/app';
import { useCallback, useMemo } from 'react';
import type { z } from 'zod';
import { create } from 'zustand';
import { saveSoon } from './autosave';
import { call } from './client';

export const usePreferenceValues = create<Record<string, unknown>>(() => ({}));

export function setPreference(name: string, value: unknown): void {
  usePreferenceValues.setState({ [name]: value });
  saveSoon(`preference:${name}`, () => call(savePreferences, { [name]: usePreferenceValues.getState()[name] }));
}

/** A small choice that is remembered between starts, such as the last migration format. Keep `schema` a constant. */
export function usePreference<T>(name: string, schema: z.ZodType<T>, initial: T): [T, (value: T) => void] {
  const stored = usePreferenceValues((values) => values[name]);
  const parsed = useMemo(() => (stored === undefined ? undefined : schema.safeParse(stored)), [schema, stored]);
  return [parsed?.success ? parsed.data : initial, useCallback((value: T) => setPreference(name, value), [name])];
}
