import { useRoute } from '@renderer/host';
import { listChoices } from '@shared/contract/search';
import { choicesFor } from '@shared/search/syntax/complete';
import { paramValue, queryValue } from '@shared/search/syntax/edit';
import { useLive, useWorkbench } from '../workbench';

/** The values that the source has for a key. Undefined for a key that takes free text. */
export function useChoices(key: string): string[] | undefined {
  const { source, schema } = useWorkbench();
  const indicator = useLive(
    ({ search }) => paramValue(search, `${key}_indicator`) ?? queryValue(search.query, `${key}_indicator`),
  );
  const place = choicesFor(schema, key, indicator);
  const { data = [] } = useRoute(listChoices, place ? { source, slot: place.slot } : null, { staleTime: 60_000 });
  return place && [...new Set(data.flatMap((value) => (place.separator ? value.split(place.separator) : value)))];
}
