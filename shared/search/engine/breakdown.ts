import { formatDate } from '../dates';
import { isScored, needsGaps, type Plan } from '../plan/plan';
import type { Needle } from '../plan/predicate';
import type { Tuning } from '../plan/relevance';
import { type Entry, ID_SLOT, type SearchSchema, scalar, TITLE_SLOT, textSlots, valuesOf } from '../schema';
import { type Span, unfoldSpans } from '../text';
import { roundScore, toNumber, toYesNo } from '../values';
import { findWords } from '../words/find-words';
import { EXCERPT_LENGTH, excerpt, type Segment } from './excerpt';
import { closenessOf, type Gap, type Scanned, scanField, smallestGaps } from './proximity';

const MAX_POSITIONS = 40;

/** Where a counted occurrence stands in the stored text, in UTF-16 units. `cell` numbers a grid's filled cells. */
interface MatchPosition {
  term: string;
  cell: number;
  start: number;
  end: number;
}

interface FieldEvidence {
  name: string;
  count: number;
  terms: { term: string; count: number }[];
  gaps: Gap[];
  /** The first few of each term. */
  matches: MatchPosition[];
  excerpt: Segment[];
}

interface MultiplierEvidence {
  name: string;
  /** Null where the field is skipped. */
  value: number | null;
  skipped?: 'empty' | 'not a number';
}

/** What a result looks like, whatever its score. */
export interface Summary {
  id: string;
  title: Segment[];
  snippet?: { field: string; segments: Segment[] };
  /** Channel, status and date, where the source has them. */
  facts: string[];
  sticky: boolean;
}

/** What a row's text says about a search. No weight changes it. */
export interface Evidence {
  summary: Summary;
  fields: FieldEvidence[];
  multipliers: MultiplierEvidence[];
}

export interface Breakdown {
  fields: (FieldEvidence & { weight: number; points: number })[];
  base: number;
  /** P, or null while proximity is off. */
  strength: number | null;
  closeness: number;
  proximity: number;
  multipliers: (MultiplierEvidence & { factor: number })[];
  multiplier: number;
  score: number;
}

function locate(entry: Entry, values: Scanned[], needles: Needle[]): { matches: MatchPosition[]; excerpt: Segment[] } {
  const matches: MatchPosition[] = [];
  let shown: Segment[] = [];
  for (const [cell, { slot, item, starts }] of values.entries()) {
    if (matches.length >= MAX_POSITIONS) break;
    const stored = valuesOf(entry[slot])[item] ?? '';
    const found = needles.flatMap(({ text }, at) =>
      (starts[at] ?? [])
        .slice(0, MAX_POSITIONS)
        .map((start) => ({ term: text, span: [start, start + text.length] as Span })),
    );
    const compared = found.map(({ span }) => span);
    const spans = needles[0]?.folded ? unfoldSpans(stored, compared) : compared;
    matches.push(...spans.map(([start, end], at) => ({ term: found[at]?.term ?? '', cell, start, end })));
    const lead = slot === TITLE_SLOT ? EXCERPT_LENGTH / 2 : undefined;
    if (spans.length > 0 && shown.length === 0) shown = excerpt(stored, spans, EXCERPT_LENGTH, lead);
  }
  return { matches, excerpt: shown };
}

function summarise(schema: SearchSchema, entry: Entry, { keywords, wording }: Plan): Summary {
  const { roles, slots, timeZone } = schema;
  const needles = keywords.terms.map((text) => ({ text, whole: keywords.whole, folded: keywords.folded }));
  const highlight = (inSlots: number[]): { count: number; excerpt: Segment[] } => {
    if (wording)
      return findWords(
        entry,
        inSlots.filter((slot) => keywords.scope.includes(slot)),
        wording,
      );
    const found = locate(entry, scanField(entry, inSlots, needles), needles);
    return { count: found.matches.length, excerpt: found.excerpt };
  };
  const opening = (slot: number): Segment[] => excerpt(scalar(entry, slot) ?? '', [], EXCERPT_LENGTH);

  const places = [
    ...schema.fields.map((field) => ({ field: field.name, slots: textSlots(field) })),
    { field: 'tags', slots: [roles.tags ?? -1] },
    { field: 'author', slots: [roles.screen_name ?? -1] },
    { field: 'category', slots: [roles.category_name ?? -1] },
  ];
  const searched = [...keywords.scope, ...keywords.names];
  const [richest] = places
    .map((place) => ({ ...place, ...highlight(place.slots.filter((slot) => searched.includes(slot))) }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count);
  const prose = schema.fields.find(
    (field) => field.type === 'text' && field.searchable && scalar(entry, field.slot)?.includes(' '),
  );
  const fallback = prose?.type === 'text' ? { field: prose.name, segments: opening(prose.slot) } : undefined;

  const title = highlight([TITLE_SLOT]).excerpt;
  const entered = toNumber(scalar(entry, roles.entry_date), 'date');
  const day = Number.isNaN(entered)
    ? null
    : formatDate(entered, timeZone, slots[roles.entry_date ?? -1]?.wallClock).slice(0, 10);
  return {
    id: scalar(entry, ID_SLOT) ?? '',
    title: title.length > 0 ? title : opening(TITLE_SLOT),
    snippet: richest ? { field: richest.field, segments: richest.excerpt } : fallback,
    facts: [scalar(entry, roles.channel), scalar(entry, roles.status), day].flatMap((fact) => fact || []),
    sticky: toYesNo(scalar(entry, roles.sticky)) === true,
  };
}

export function gatherEvidence(schema: SearchSchema, entry: Entry, plan: Plan): Evidence {
  const summary = summarise(schema, entry, plan);
  if (!isScored(plan)) return { summary, fields: [], multipliers: [] };
  const { counted, tuning, wording } = plan;
  if (wording) {
    const found = tuning.fields.map(({ name }, at) => ({
      name,
      ...findWords(entry, wording.fields[at] ?? [], wording),
    }));
    return { summary, fields: found.map((field) => ({ ...field, gaps: [], matches: [] })), multipliers: [] };
  }
  const fields = tuning.fields.map(({ name, slots }) => {
    const values = scanField(entry, slots, counted);
    const terms = counted.map(({ text }, at) => ({
      term: text,
      count: values.reduce((sum, { starts }) => sum + (starts[at]?.length ?? 0), 0),
    }));
    const count = terms.reduce((sum, term) => sum + term.count, 0);
    return {
      name,
      count,
      terms,
      gaps: needsGaps(plan) ? smallestGaps(values, counted) : [],
      ...locate(entry, values, counted),
    };
  });
  const multipliers = tuning.multipliers.map(({ name, slots: [slot = 0] }): MultiplierEvidence => {
    const value = toNumber(scalar(entry, slot), schema.slots[slot]?.type);
    if (!Number.isNaN(value)) return { name, value };
    return { name, value: null, skipped: scalar(entry, slot) ? 'not a number' : 'empty' };
  });
  return { summary, fields, multipliers };
}

/** The same sums as `scoreRows`, in the same order, with every step kept. */
export function breakDown(evidence: Evidence, tuning: Tuning): Breakdown {
  const fields = evidence.fields.map((field, at) => {
    const weight = tuning.fields[at]?.weight ?? 0;
    return { ...field, weight, points: roundScore(field.count * weight) };
  });
  const multipliers = evidence.multipliers.map((part, at) => ({
    ...part,
    factor: tuning.multipliers[at]?.weight ?? 0,
  }));
  const used = multipliers.filter(({ value }) => value !== null);
  const base = fields.reduce((sum, { count, weight }) => sum + count * weight, 0);
  const closeness = fields.reduce((sum, { gaps }) => sum + closenessOf(gaps), 0);
  const proximity = 1 + (tuning.proximity ?? 0) * closeness;
  const multiplier = used.length > 0 ? used.reduce((sum, { value, factor }) => sum + (value ?? 0) * factor, 0) : 1;
  const score = roundScore(base * proximity * multiplier);
  return { fields, base, strength: tuning.proximity, closeness, proximity, multipliers, multiplier, score };
}
