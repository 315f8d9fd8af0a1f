const INTERVAL_MS = 100;

/**
 * A `report` that can be called as often as is convenient. With `catchUp`, the last value that was held back follows
 * when the interval ends, which can be after the work has.
 */
export function throttled<T>(report: (value: T) => void, { catchUp = false } = {}): (value: T) => void {
  let quietUntil = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const send = (value: T): void => {
    quietUntil = Date.now() + INTERVAL_MS;
    report(value);
  };
  return (value) => {
    clearTimeout(timer);
    const wait = quietUntil - Date.now();
    if (wait <= 0) send(value);
    else if (catchUp) timer = setTimeout(send, wait, value);
  };
}
