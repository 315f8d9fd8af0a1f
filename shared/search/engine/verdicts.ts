import { formatDate } from '../dates';
import { conditionsOf, type Plan } from '../plan/plan';
import type { Predicate } from '../plan/predicate';
import type { Wording } from '../plan/wording';
import { type Entry, type SearchSchema, valuesOf } from '../schema';
import { toNumber } from '../values';
import { findWords } from '../words/find-words';
import { WordQuery } from '../words/word-query';
import { EntryTable } from './entry-table';
import { compileMatcher } from './match';

const MAX_SHOWN = 160;

/** How one row fares against one filter, or against the keywords. */
export interface Verdict {
  label: string;
  passed: boolean;
  terms: { text: string; negated: boolean; found: boolean }[];
  /** What the row holds where the filter looks. Absent for keywords, which look everywhere. */
  holds?: string;
}

function describeValues(schema: SearchSchema, entry: Entry, slots: number[]): string {
  const texts = slots.flatMap((slot) =>
    valuesOf(entry[slot]).flatMap((value) => {
      const { type, wallClock } = schema.slots[slot] ?? {};
      if (type !== 'date') return value || [];
      const seconds = toNumber(value, type);
      return Number.isNaN(seconds) ? [] : formatDate(seconds, schema.timeZone, wallClock);
    }),
  );
  const text = texts.join(', ');
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
}

function judgeWords(entry: Entry, wording: Wording): Verdict {
  const { terms, required } = WordQuery.of(wording);
  const held = findWords(entry, wording.fields.flat(), wording).terms.map(({ term }) => term);
  return {
    label: `keywords, of which ${required} must match`,
    passed: held.length >= required,
    terms: terms.map(({ text }) => ({ text, negated: false, found: held.includes(text) })),
  };
}

export function judge(schema: SearchSchema, entry: Entry, plan: Plan, now: number): Verdict[] {
  const table = new EntryTable(schema, [entry]);
  const holds = (predicate: Predicate): boolean => compileMatcher(table, predicate, now)(0, 0);
  const verdicts = conditionsOf(plan).map(({ label, predicate, terms, slots }) => ({
    label,
    passed: holds(predicate),
    terms: terms.map(({ term, hit }) => ({ ...term, found: holds(hit) })),
    holds: slots.length > 0 ? describeValues(schema, entry, slots) : undefined,
  }));
  return plan.wording ? [judgeWords(entry, plan.wording), ...verdicts] : verdicts;
}
