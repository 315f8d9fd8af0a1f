import { z } from 'zod';
import { AppError, type ErrorInfo } from '../base/error';
import { type Parameter, parameterNames } from '../sql/parameters';
import { DEFAULT_SQL_MODE } from '../sql/quote';
import { type Rows, View } from './view';

export const ReportParameter = z.strictObject({
  name: z.string(),
  type: z.enum(['text', 'number', 'date', 'null']).default('text'),
  value: z.string().default(''),
});
export type ReportParameter = z.infer<typeof ReportParameter>;

export const Section = z.strictObject({
  title: z.string().default(''),
  text: z.string().default(''),
  /** Empty in a section that is only text. */
  sql: z.string().default(''),
  view: View.prefault({ kind: 'table' }),
});
export type Section = z.infer<typeof Section>;

export const Report = z.strictObject({
  title: z.string(),
  landscape: z.boolean().default(false),
  parameters: z.array(ReportParameter).default([]),
  sections: z.array(Section),
});
export type Report = z.infer<typeof Report>;

export type Answer = { sql: string } & (Rows | { error: ErrorInfo });

export interface ReportRun {
  database?: string;
  /** When it ran, with the offset from UTC. */
  at: string;
  parameters: Parameter[];
  answers: Answer[];
}

export function sectionName({ title }: Section, index: number): string {
  return title.trim() || `Section ${index + 1}`;
}

/** Each query once: sections that share one show the same rows. */
export function queriesOf({ sections }: Report): string[] {
  return [...new Set(sections.map(({ sql }) => sql))].filter((sql) => sql.trim() !== '');
}

/** The parameters that the queries name, with the values that the report has for them. */
export function parametersOf(report: Report): ReportParameter[] {
  const names = new Set(queriesOf(report).flatMap((sql) => parameterNames(sql, DEFAULT_SQL_MODE)));
  return [...names].map(
    (name) => report.parameters.find((each) => each.name === name) ?? { name, type: 'text', value: '' },
  );
}

/** Text such as `today-30` would reach the server as it stands, so it makes the parameter a date. */
export function withValue({ name, type }: ReportParameter, value: string): ReportParameter {
  const isText = type === 'text' || type === 'null';
  return { name, value, type: !isText ? type : /^today\s*[-+]\s*\d+$/i.test(value.trim()) ? 'date' : 'text' };
}

function dayOf({ name, value }: ReportParameter, now: Date): string {
  const text = value.trim();
  const relative = /^today\s*(?:([-+])\s*(\d{1,5}))?$/i.exec(text);
  const days = Number(`${relative?.[1] ?? ''}${relative?.[2] ?? 0}`);
  const time = relative ? Date.UTC(now.getFullYear(), now.getMonth(), now.getDate() + days) : Date.parse(text);
  const day = Number.isNaN(time) ? undefined : new Date(time).toISOString().slice(0, 10);
  if (day && (relative || day === text)) return day;
  // MariaDB would compare with a bad date and find nothing.
  throw new AppError('bad-parameter', `The value of :${name} is not a date.`, {
    hint: 'Write it like 2025-01-31, today or today-30.',
  });
}

/** The values as the server gets them. */
export function resolveParameters(parameters: readonly ReportParameter[], now: Date): Parameter[] {
  return parameters.map((parameter) => {
    const { name, type, value } = parameter;
    return type === 'date' ? { name, type: 'text', value: dayOf(parameter, now) } : { name, type, value };
  });
}
