import type { Plan } from '../plan/plan';
import { type Dial, dialsOf, trackRange } from '../plan/rankers';
import type { Tuning } from '../plan/relevance';
import type { Evidence } from './breakdown';
import type { Matrix } from './matrix';
import { matrixOf, type PlainMatrix, someRows } from './plain-matrix';
import { best, scoreRows } from './rank';

/** Where on a track all the matches are scored. They crowd its low end, where a step changes the order most. */
const PROBES = [0, 0.02, 0.08, 0.2, 0.5, 1];
/** So many leaders of each probe are followed along the whole track. */
const FOLLOWED = 500;
const MOST_STEPS = 200;
/** More rows than this would take longer to send and to rank than asking for each page does. */
const LONGEST = 500;

/** The rows that come on to a page anywhere along one slider's track, with all that is needed to rank and show them. */
export interface Shortlist {
  matrix: PlainMatrix;
  evidence: Evidence[];
  baselineRanks?: [id: string, rank: number][];
}

/** The place among `dialsOf` of the one number in which two tunings differ. */
export function turnedDial(before: Tuning, after: Tuning): number | undefined {
  const [from, to] = [dialsOf(before), dialsOf(after)];
  const turned = [...to.keys()].filter((at) => to[at]?.value !== from[at]?.value);
  return turned.length === 1 && from.length === to.length ? turned[0] : undefined;
}

function* leaders(matrix: Matrix, dial: Dial, values: number[], depth: number): Generator<void, Set<number>> {
  const rows = new Set<number>();
  for (const value of values) {
    for (const row of best(scoreRows(matrix, dial.at(value)), depth)) rows.add(row);
    yield;
  }
  return rows;
}

/**
 * The rows of a shortlist, or nothing where they are too many. One that is far down at every probe and leads
 * between two of them is missed, so a page that is ranked from these is to be confirmed.
 */
export function* contenders(
  matrix: Matrix,
  { tuning, offset, limit }: Plan,
  dialAt: number,
  shown: number,
): Generator<void, PlainMatrix | undefined> {
  const dial = dialsOf(tuning)[dialAt];
  const depth = offset + Math.min(limit, shown);
  if (!dial || depth > LONGEST) return undefined;
  const [least, most] = trackRange(dial.track, dial.value);
  const along = (shares: number[]): number[] => [
    dial.value,
    ...shares.map((share) => Number((least + share * (most - least)).toFixed(6))),
  ];
  const followed = matrixOf(someRows(matrix, yield* leaders(matrix, dial, along(PROBES), FOLLOWED)));
  const steps = Math.min(MOST_STEPS, Math.round((most - least) / dial.track.step));
  const everyStep = Array.from({ length: steps + 1 }, (_, step) => step / steps);
  const rows = yield* leaders(followed, dial, along(everyStep), depth);
  return rows.size > LONGEST ? undefined : someRows(followed, rows);
}
