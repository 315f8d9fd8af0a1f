const MAX_STEPS = 200;

export interface History<Value> {
  readonly past: readonly Value[];
  readonly future: readonly Value[];
  /** The field that was edited last. Further typing in it joins the same step. */
  readonly field?: string;
}

export interface Travel<Value> {
  readonly history: History<Value>;
  readonly value: Value;
}

/** The history once `left` has been replaced by an edit. */
export function record<Value>(history: History<Value>, left: Value, field?: string): History<Value> {
  const joins = field !== undefined && field === history.field;
  return { past: joins ? history.past : [...history.past.slice(1 - MAX_STEPS), left], future: [], field };
}

export function undo<Value>({ past, future }: History<Value>, present: Value): Travel<Value> | undefined {
  const value = past.at(-1);
  return value === undefined
    ? undefined
    : { value, history: { past: past.slice(0, -1), future: [present, ...future] } };
}

export function redo<Value>({ past, future }: History<Value>, present: Value): Travel<Value> | undefined {
  const [value, ...rest] = future;
  return value === undefined ? undefined : { value, history: { past: [...past, present], future: rest } };
}
