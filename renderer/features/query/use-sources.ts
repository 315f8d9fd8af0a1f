import { routeQuery } from '@renderer/host';
import { describeTable } from '@shared/contract/query';
import type { RowSource } from '@shared/rows/edit-target';
import { useQueries } from '@tanstack/react-query';
import type { ResultSet } from './run';

/** The tables that give the result its columns, in the statement's order, once all of them have answered. */
export function useSources({ columns, tables = [], connectionId, refusal }: ResultSet): {
  sources: RowSource[];
  refusal?: string;
} {
  const origins = tables.flatMap((alias) => columns.find(({ origin }) => origin?.alias === alias)?.origin ?? []);
  const { sources, problem } = useQueries({
    queries: origins.map(({ database, table }) =>
      routeQuery(describeTable, { connectionId, database, table }, { followsSchema: true }),
    ),
    combine: (answers) => ({
      sources: answers.some(({ isPending }) => isPending)
        ? []
        : answers.flatMap(({ data }, index) => (data ? [{ facts: data, alias: origins[index]?.alias }] : [])),
      problem: answers.every(({ error }) => error) ? answers[0]?.error?.message : undefined,
    }),
  });
  const lack = origins.length > 0 ? problem : 'No column of the result comes straight from a table.';
  return { sources, refusal: refusal ?? lack };
}
