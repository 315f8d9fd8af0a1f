import { AppError, toErrorInfo } from '@shared/base/error';
import type { Reply } from '@shared/contract/message';
import type { Route } from '@shared/contract/route';

export interface CallContext<Progress = never> {
  /** Aborted when the user cancels or the window goes away. */
  signal: AbortSignal;
  progress(value: Progress): void;
}

export type Handler<Parsed, Output, Progress> = (
  input: Parsed,
  context: CallContext<Progress>,
) => Output | Promise<Output>;

/** Checks each call's input against its route and turns every failure into data. */
export class Router {
  readonly #handlers = new Map<string, Handler<unknown, unknown, unknown>>();
  readonly #services = new Map<string, Promise<void>>();
  readonly #loadService: (name: string, router: Router) => Promise<void>;
  readonly #serviceOf: (route: string) => string;

  constructor(serviceOf: (route: string) => string, loadService: (name: string, router: Router) => Promise<void>) {
    this.#serviceOf = serviceOf;
    this.#loadService = loadService;
  }

  handle<Sent, Parsed, Output, Progress>(
    route: Route<Sent, Parsed, Output, Progress>,
    handler: NoInfer<Handler<Parsed, Output, Progress>>,
  ): void {
    this.#handlers.set(route.name, (input, context) => {
      const parsed = route.input.safeParse(input);
      if (parsed.success) return handler(parsed.data, context);
      const problems = parsed.error.issues.map(({ path, message }) =>
        [path.join('.'), message].filter(Boolean).join(': '),
      );
      throw new AppError('bad-input', `The request ${route.name} is not valid. ${problems.slice(0, 3).join('; ')}`);
    });
  }

  async dispatch(name: string, input: unknown, context: CallContext<unknown>): Promise<Reply> {
    try {
      await this.#ensureService(this.#serviceOf(name));
      const handler = this.#handlers.get(name);
      if (!handler) throw new AppError('unknown-route', `There is no route named ${name}.`);
      return { ok: true, value: await handler(input, context) };
    } catch (error) {
      return { ok: false, error: toErrorInfo(error) };
    }
  }

  /** Loads the service of a route that is about to be called. A failure is reported by that call. */
  prepare({ name }: { name: string }): void {
    this.#ensureService(this.#serviceOf(name)).catch(() => undefined);
  }

  #ensureService(name: string): Promise<void> {
    const loading = this.#services.get(name) ?? this.#loadService(name, this);
    this.#services.set(name, loading);
    return loading;
  }
}
