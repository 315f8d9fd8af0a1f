import type { z } from 'zod';

/** Carries a type and no check: for what the main process itself produces. Inputs are always zod schemas. */
export interface Typed<T> {
  readonly value?: T;
}

export function typed<T>(): Typed<T> {
  return {};
}

/** A call from the window to the main process. `Sent` is the input as written, `Parsed` as the handler gets it. */
export interface Route<Sent = unknown, Parsed = unknown, Output = unknown, Progress = never> {
  /** `service.action`, where the service is a folder of electron/. */
  readonly name: string;
  readonly input: z.ZodType<Parsed, Sent>;
  readonly output: Typed<Output>;
  readonly progress?: Typed<Progress>;
}

export function route<Sent, Parsed, Output, Progress = never>(
  name: string,
  shape: { input: z.ZodType<Parsed, Sent>; output: Typed<Output>; progress?: Typed<Progress> },
): Route<Sent, Parsed, Output, Progress> {
  return { name, ...shape };
}

/** News that the main process sends to every window. */
export interface AppEvent<Payload> {
  readonly name: string;
  readonly payload: Typed<Payload>;
}

export function event<Payload>(name: string, payload: Typed<Payload>): AppEvent<Payload> {
  return { name, payload };
}
