import { invalidate, subscribe, useRoute } from '@renderer/host';
import { type ConnectionSummary, connectionsChanged, listConnections } from '@shared/contract/connections';

const NONE: ConnectionSummary[] = [];

subscribe(connectionsChanged, () => invalidate(listConnections));

/** Saved connections and the sandbox, kept up to date. */
export function useConnections(): ConnectionSummary[] {
  return useRoute(listConnections, {}, { staleTime: 10_000 }).data ?? NONE;
}

export function useConnection(connectionId: string | undefined): ConnectionSummary | undefined {
  return useConnections().find(({ id }) => id === connectionId);
}

export function connectionColour({ colour, production }: ConnectionSummary): string | undefined {
  const name = colour ?? (production ? 'red' : undefined);
  return name && `var(--mantine-color-${name}-6)`;
}
