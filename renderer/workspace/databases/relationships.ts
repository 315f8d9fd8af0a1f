import { attempt } from '@renderer/base/notify';
import { call, queryClient, routeQuery, useRoute } from '@renderer/host';
import { type DiagramNotes, loadNotes, saveNotes } from '@shared/contract/diagram';
import { type Relationship, relationshipsOf } from '@shared/relations/relationships';
import { useMemo } from 'react';
import type { TabSchema } from './tab-schema';

export interface SourceRelationships {
  /** Absent while they load. */
  notes?: DiagramNotes;
  error: unknown;
  relationships: readonly Relationship[];
  updateNotes(changes: Partial<DiagramNotes>): void;
}

/** A source's relationships, less those that were dismissed in its diagram. */
export function useRelationships({ source, schema }: TabSchema): SourceRelationships {
  const { data: notes, error } = useRoute(loadNotes, { source });
  const dismissed = notes?.dismissed;
  const relationships = useMemo(() => relationshipsOf(schema, dismissed), [schema, dismissed]);
  function updateNotes(changes: Partial<DiagramNotes>): void {
    queryClient.setQueryData(routeQuery(loadNotes, { source }).queryKey, { ...notes, ...changes });
    void attempt(() => call(saveNotes, { source, changes }));
  }
  return { notes, error, relationships, updateNotes };
}
