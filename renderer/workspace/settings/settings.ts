import { usePreference, usePreferenceValues } from '@renderer/host';
import { OwnSnippet } from '@shared/completion/own-snippets';
import { z } from 'zod';

export interface Settings {
  editorFontSize: number;
  /** Rows in one page of a table. */
  pageSize: number;
  /** Rows that a query reads before it waits to be asked for more. */
  queryRows: number;
  closeBrackets: boolean;
  keepIndent: boolean;
  snippets: OwnSnippet[];
  /** By command id. Null leaves the command without a key. */
  keys: Record<string, string | null>;
}

export const SETTING_RANGES = {
  editorFontSize: { min: 9, max: 32 },
  pageSize: { min: 10, max: 5000 },
  queryRows: { min: 10, max: 200_000 },
} as const;

const within = ({ min, max }: { min: number; max: number }): z.ZodType<number> => z.number().int().min(min).max(max);

const SETTINGS: { [Name in keyof Settings]: { schema: z.ZodType<Settings[Name]>; initial: Settings[Name] } } = {
  editorFontSize: { schema: within(SETTING_RANGES.editorFontSize), initial: 13 },
  pageSize: { schema: within(SETTING_RANGES.pageSize), initial: 500 },
  queryRows: { schema: within(SETTING_RANGES.queryRows), initial: 1000 },
  closeBrackets: { schema: z.boolean(), initial: false },
  keepIndent: { schema: z.boolean(), initial: false },
  snippets: { schema: z.array(OwnSnippet), initial: [] },
  keys: { schema: z.record(z.string(), z.string().nullable()), initial: {} },
};

export function useSetting<Name extends keyof Settings>(name: Name): [Settings[Name], (value: Settings[Name]) => void] {
  return usePreference(name, SETTINGS[name].schema, SETTINGS[name].initial);
}

export function readSetting<Name extends keyof Settings>(name: Name): Settings[Name] {
  const { schema, initial } = SETTINGS[name];
  const stored = usePreferenceValues.getState()[name];
  return stored === undefined ? initial : (schema.safeParse(stored).data ?? initial);
}
