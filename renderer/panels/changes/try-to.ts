type Tried<T> = { value: T; error?: undefined } | { value?: undefined; error: unknown };

/** For work done while rendering, where a refusal is something to show, not a fault. */
export function tryTo<T>(work: () => T): Tried<T> {
  try {
    return { value: work() };
  } catch (error) {
    return { error };
  }
}
