import { mean } from './measures';

/** A change must earn this much nDCG, so that settings do not wander after noise. */
const MIN_GAIN = 0.002;
const MAX_ROUNDS = 5;

/** One thing that can be changed: the alternatives to a state, the smallest change first so that it wins a tie. */
export type Knob<State> = (state: State) => State[];

/** Which queries a fit may look at. */
export type Training = (query: number) => boolean;

export function qualityOn(scores: number[], training: Training): number {
  return mean(scores.filter((_, query) => training(query)));
}

/** Turns each knob in turn to its best place, until none moves. `judge` gives every query's nDCG@10. */
export async function climb<State>(
  start: State,
  knobs: Knob<State>[],
  judge: (state: State) => Promise<number[]>,
  training: Training,
): Promise<State> {
  let leader = start;
  let record = qualityOn(await judge(start), training);
  let resting = 0;
  for (let turn = 0; resting < knobs.length && turn < MAX_ROUNDS * knobs.length; turn++) {
    resting++;
    for (const candidate of knobs[turn % knobs.length]?.(leader) ?? []) {
      const quality = qualityOn(await judge(candidate), training);
      if (quality <= record + MIN_GAIN) continue;
      [leader, record, resting] = [candidate, quality, 1];
    }
  }
  return leader;
}

/** The folds ask about many of the same states. */
export function remembering<State>(judge: (state: State) => Promise<number[]>): (state: State) => Promise<number[]> {
  const tried = new Map<string, number[]>();
  return async (state) => {
    const key = JSON.stringify(state);
    const scores = tried.get(key) ?? (await judge(state));
    tried.set(key, scores);
    return scores;
  };
}
