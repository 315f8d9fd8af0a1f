import type { RankerName } from '../syntax/keys';
import type { Tuning } from './relevance';

/** A number that changes scores and nothing else, so that the counts of a query can be ranked again. */
export interface RankerNumber {
  key: string;
  label: string;
  about: string;
  byDefault: number;
  max: number;
  /** The values that are worth trying. */
  steps: number[];
}

/** A setting that changes what is counted. Its default comes first. */
export interface RankerSwitch {
  key: string;
  values: string[];
}

interface Ranker {
  label: string;
  /** The key that lists its fields and their weights. Each ranker has its own, so all three can stay tuned. */
  fieldsKey: string;
  weightSteps: number[];
  numbers: RankerNumber[];
  switches: RankerSwitch[];
}

const FINE_STEPS = [0, 0.2, 0.5, 1, 1.5, 2, 3, 5, 8];

export const RANKERS: Record<RankerName, Ranker> = {
  super: {
    label: 'Super Search',
    fieldsKey: 'relevance',
    weightSteps: [0, 0.2, 0.5, 1, 2, 3, 5, 8, 13, 20],
    numbers: [],
    switches: [
      { key: 'inclusive_keywords', values: ['yes', 'no'] },
      { key: 'search_words_within_words', values: ['yes', 'no'] },
    ],
  },
  bm25: {
    label: 'BM25',
    fieldsKey: 'bm25_fields',
    weightSteps: FINE_STEPS,
    // k1 and b are Lucene's defaults.
    numbers: [
      {
        key: 'bm25_k1',
        label: 'Repeats (k1)',
        about: 'How long further occurrences of a word go on adding points. At 0, once is as good as ten times.',
        byDefault: 1.2,
        max: 5,
        steps: [0.6, 0.9, 1.2, 1.6, 2, 3],
      },
      {
        key: 'bm25_b',
        label: 'Length (b)',
        about: 'How much a long value is marked down, and a short one up.',
        byDefault: 0.75,
        max: 1,
        steps: [0.2, 0.4, 0.6, 0.75, 0.9, 1],
      },
      {
        key: 'bm25_nearness',
        label: 'Nearness',
        about: 'The bonus for words that follow each other in the query and stand close in the row.',
        byDefault: 1,
        max: 5,
        steps: [0, 0.5, 1, 2, 3],
      },
    ],
    switches: [
      { key: 'bm25_stems', values: ['yes', 'no'] },
      { key: 'bm25_stop_words', values: ['yes', 'no'] },
      { key: 'bm25_match', values: ['1', '50%', 'all'] },
    ],
  },
  fulltext: { label: 'FULLTEXT', fieldsKey: 'fulltext_fields', weightSteps: FINE_STEPS, numbers: [], switches: [] },
};

/** The usual range of a slider, from 0. */
export interface Track {
  max: number;
  step: number;
}

export const TRACKS = {
  fields: { max: 20, step: 0.1 },
  multipliers: { max: 3, step: 0.05 },
  proximity: { max: 5, step: 0.1 },
} satisfies Record<string, Track>;

export function trackOf({ max }: RankerNumber): Track {
  return { max, step: 0.05 };
}

/** A track grows to take in a number that was typed. */
export function trackRange({ max }: Track, value: number): [least: number, most: number] {
  return [Math.min(0, Math.floor(value)), Math.max(max, value)];
}

/** One number of a tuning, and the same tuning with another value for it. */
export interface Dial {
  label: string;
  value: number;
  /** The values that are worth trying. */
  steps: number[];
  track: Track;
  at(value: number): Tuning;
}

const PROXIMITY_STEPS = [0, 0.5, 1.3, 2, 3, 5];
const FACTOR_SCALES = [0.1, 0.3, 3, 10];

/** Every number that can be turned without counting again, whichever the ranker. */
export function dialsOf(tuning: Tuning): Dial[] {
  const { fields, multipliers, proximity, numbers } = tuning;
  const ranker = RANKERS[tuning.ranker];
  const dial = (known: Omit<Dial, 'at'>, change: (to: number) => Partial<Tuning>): Dial => ({
    ...known,
    at: (to) => ({ ...tuning, ...change(to) }),
  });
  const strength = { label: 'Proximity', steps: PROXIMITY_STEPS, track: TRACKS.proximity };
  return [
    ...fields.map((field, at) =>
      dial({ label: field.name, value: field.weight, steps: ranker.weightSteps, track: TRACKS.fields }, (weight) => ({
        fields: fields.with(at, { ...field, weight }),
      })),
    ),
    ...(proximity === null ? [] : [dial({ ...strength, value: proximity }, (to) => ({ proximity: to }))]),
    ...multipliers.map((field, at) => {
      const steps = FACTOR_SCALES.map((scale) => Number((field.weight * scale).toPrecision(2)));
      return dial({ label: `× ${field.name}`, value: field.weight, steps, track: TRACKS.multipliers }, (weight) => ({
        multipliers: multipliers.with(at, { ...field, weight }),
      }));
    }),
    ...ranker.numbers.map((number) => {
      const { key, label, byDefault, steps } = number;
      return dial({ label, value: numbers[key] ?? byDefault, steps, track: trackOf(number) }, (to) => ({
        numbers: { ...numbers, [key]: to },
      }));
    }),
  ];
}
