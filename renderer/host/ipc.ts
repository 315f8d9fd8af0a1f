import { type ErrorInfo, isCancelled, toErrorInfo } from '@shared/base/error';
import { schemaChanged } from '@shared/contract/app';
import type { AppEvent, Route } from '@shared/contract/route';
import { keepPreviousData, QueryClient, type UseQueryResult, useQuery } from '@tanstack/react-query';
import { useCallback, useEffect, useEffectEvent, useRef, useState } from 'react';
import { call, subscribe } from './client';

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: { retry: false, refetchOnWindowFocus: false, refetchOnReconnect: false, networkMode: 'always' },
  },
});

subscribe(schemaChanged, ({ connectionId }) => refreshSchema(connectionId));

/** Reloads every `followsSchema` query of one connection, or of all. */
export function refreshSchema(connectionId?: string): void {
  void queryClient.invalidateQueries({
    predicate: ({ meta, queryKey: [, input] }) =>
      meta?.followsSchema === true && (!connectionId || JSON.stringify(input).includes(JSON.stringify(connectionId))),
  });
}

/** Reloads every `useRoute` of this route. */
export function invalidate(route: { name: string }): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: [route.name] });
}

export interface RouteOptions {
  /** Reload when the schema of a connection named in the input changes. */
  followsSchema?: boolean;
  refetchInterval?: number | false;
  staleTime?: number;
  /** Go on showing the last answer while a new input loads. */
  keepPrevious?: boolean;
}

/** The options of `useRoute` for react-query's other hooks. */
export function routeQuery<Sent, Output, Progress>(
  route: Route<Sent, unknown, Output, Progress>,
  input: NoInfer<Sent> | null,
  { followsSchema, keepPrevious, ...timing }: RouteOptions = {},
): { queryKey: unknown[]; queryFn(context: { signal: AbortSignal }): Promise<Output> } {
  return {
    queryKey: [route.name, input],
    queryFn: ({ signal }) => call(route, input as Sent, { signal }),
    ...{ enabled: input !== null, meta: { followsSchema }, ...timing },
    ...(keepPrevious && { placeholderData: keepPreviousData }),
  };
}

/** Reads through a route, cached by its input. With `null` for input it waits. */
export function useRoute<Sent, Output, Progress>(
  route: Route<Sent, unknown, Output, Progress>,
  input: NoInfer<Sent> | null,
  options?: RouteOptions,
): UseQueryResult<Output> {
  return useQuery(routeQuery(route, input, options));
}

export function useEvent<Payload>(event: AppEvent<Payload>, listener: (payload: Payload) => void): void {
  const onEvent = useEffectEvent(listener);
  useEffect(() => subscribe(event, (payload) => onEvent(payload)), [event]);
}

interface TaskState<Output, Progress> {
  running: boolean;
  cancelled?: boolean;
  progress?: Progress;
  result?: Output;
  error?: ErrorInfo;
}

export interface Task<Sent, Output, Progress> extends TaskState<Output, Progress> {
  /** Cancels the run before it. Never throws: the outcome says whether it worked, and `error` holds the failure. */
  run(input: Sent): Promise<{ ok: true; value: Output } | { ok: false }>;
  cancel(): void;
  reset(): void;
}

/** Work that the user starts: with progress, cancel and its error. Unmounting cancels it. */
export function useTask<Sent, Output, Progress>(
  route: Route<Sent, unknown, Output, Progress>,
): Task<Sent, Output, Progress> {
  const [state, setState] = useState<TaskState<Output, Progress>>({ running: false });
  const current = useRef<AbortController>(undefined);
  const cancel = useCallback(() => current.current?.abort(), []);
  const reset = useCallback(() => {
    cancel();
    current.current = undefined;
    setState({ running: false });
  }, [cancel]);
  useEffect(() => cancel, [cancel]);

  const run = useCallback<Task<Sent, Output, Progress>['run']>(
    async (input) => {
      cancel();
      const controller = new AbortController();
      current.current = controller;
      const update = (changes: Partial<TaskState<Output, Progress>>): void => {
        if (current.current === controller) setState((before) => ({ ...before, ...changes }));
      };
      setState({ running: true });
      try {
        const value = await call(route, input, {
          signal: controller.signal,
          onProgress: (progress) => update({ progress }),
        });
        update({ running: false, result: value });
        return { ok: true, value };
      } catch (error) {
        update(
          isCancelled(error) ? { running: false, cancelled: true } : { running: false, error: toErrorInfo(error) },
        );
        return { ok: false };
      }
    },
    [route, cancel],
  );
  return { ...state, run, cancel, reset };
}
