import { queryClient, routeQuery } from '@renderer/host';
import type { Catalog, ObjectName } from '@shared/completion/catalog';
import { listDatabases, listObjects } from '@shared/contract/explorer';
import { describeTable, foreignLinks } from '@shared/contract/query';
import type { Route } from '@shared/contract/route';

const FRESH_MS = 5 * 60_000;
/** Suggestions come without what the server is slow to give; a later keystroke finds it cached. */
const PATIENCE_MS = 400;

function ask<Sent, Output>(route: Route<Sent, unknown, Output>, input: Sent): Promise<Output | undefined> {
  const answer = queryClient.fetchQuery(routeQuery(route, input, { followsSchema: true, staleTime: FRESH_MS }));
  const late = new Promise<Output | undefined>((resolve) =>
    setTimeout(() => resolve(queryClient.getQueryData<Output>([route.name, input])), PATIENCE_MS),
  );
  return Promise.race([answer.catch(() => undefined), late]);
}

/** Completion's view of a server, through the cache that the explorer fills. Without one it offers the language alone. */
export function catalogOf(connectionId: string | undefined, database: string | undefined): Catalog {
  if (!connectionId) {
    const none = async (): Promise<never[]> => [];
    return { database, databases: none, objects: none, referrers: none, table: async () => undefined };
  }
  const objects = async (name: string): Promise<ObjectName[]> =>
    ((await ask(listObjects, { connectionId, database: name })) ?? []).filter(
      (object): object is ObjectName => object.kind !== 'trigger' && object.kind !== 'event',
    );
  return {
    database,
    objects,
    databases: async () => (await ask(listDatabases, { connectionId })) ?? [],
    async table(owner, name) {
      const all = await objects(owner);
      const known =
        all.find((object) => object.name === name) ??
        all.find((object) => object.name.toLowerCase() === name.toLowerCase());
      return known && ask(describeTable, { connectionId, database: owner, table: known.name });
    },
    async referrers(owner, name) {
      const links = (await ask(foreignLinks, { connectionId, database: owner })) ?? [];
      return links.filter(({ to }) => to.table === name && to.database === owner);
    },
  };
}
