import { formatDate } from '../dates';
import { excerpt, type Segment } from '../engine/excerpt';
import type { Plan } from '../plan/plan';
import { type Entry, type Role, type SearchSchema, TITLE_SLOT, valuesOf } from '../schema';
import { fold, occurrences, type Span, unfoldSpans } from '../text';
import { toNumber } from '../values';
import { WordQuery } from '../words/word-query';

/** More would stall the window, and nobody reads it to give a rating. */
const LONGEST_VALUE = 50_000;
const SHOWN_ROLES: [string, Role][] = [
  ['url_title', 'url_title'],
  ['channel', 'channel'],
  ['site', 'site'],
  ['status', 'status'],
  ['author', 'screen_name'],
  ['category', 'category_name'],
  ['tags', 'tags'],
  ['entry_date', 'entry_date'],
  ['expiry_date', 'expiry_date'],
];

export interface RowField {
  name: string;
  segments: Segment[];
}

function textOf(schema: SearchSchema, entry: Entry, slot: number): string {
  const { type, wallClock } = schema.slots[slot] ?? {};
  const texts = valuesOf(entry[slot]).flatMap((value) => {
    if (type !== 'date') return value || [];
    const seconds = toNumber(value, type);
    return Number.isNaN(seconds) ? [] : formatDate(seconds, schema.timeZone, wallClock);
  });
  return texts.join(', ');
}

function matchesIn(text: string, { keywords: { terms, whole, folded }, wording }: Plan): Span[] {
  const compared = folded || wording ? fold(text) : text;
  const spans: Span[] = [];
  if (wording) WordQuery.of(wording).scan(compared, (_, start, end) => void spans.push([start, end]));
  else
    for (const term of terms)
      for (const start of occurrences(compared, term, whole)) spans.push([start, start + term.length]);
  return folded || wording ? unfoldSpans(text, spans) : spans;
}

/** Every value of a row that is not empty, with the keywords marked. */
export function wholeRow(schema: SearchSchema, entry: Entry, plan?: Plan): RowField[] {
  const places: [string, number | undefined][] = [
    ['title', TITLE_SLOT],
    ...schema.fields.flatMap((field): [string, number][] =>
      field.type === 'grid'
        ? field.columns.map(({ name, slot }) => [`${field.name}:${name}`, slot])
        : [[field.name, field.slot]],
    ),
    ...SHOWN_ROLES.map(([name, role]): [string, number | undefined] => [name, schema.roles[role]]),
  ];
  return places.flatMap(([name, slot]) => {
    const text = slot === undefined ? '' : textOf(schema, entry, slot);
    return text === ''
      ? []
      : [{ name, segments: excerpt(text, plan ? matchesIn(text, plan) : [], LONGEST_VALUE, 0, 0) }];
  });
}
