import type { SourceRelationships } from '@renderer/workspace/databases';
import type { Box, Point } from '@shared/diagram/geometry';
import { layOut } from '@shared/diagram/layout';
import { neighboursOf, relationshipsOf } from '@shared/relations/relationships';
import type { Schema } from '@shared/schema/model';
import { useMemo, useState } from 'react';

interface Arrangement {
  all: readonly Box[];
  /** All, or the focused table and its neighbours, laid out by themselves. */
  shown: readonly Box[];
  move(table: string, to: Point): void;
  reset(): void;
  /** How often the tables were laid out again. */
  layouts: number;
}

function moved(boxes: readonly Box[], table: string, to: Point): Box[] {
  return boxes.map((box) => (box.table.name === table ? { ...box, ...to } : box));
}

export function useArrangement(schema: Schema, related: SourceRelationships, focus: string | undefined): Arrangement {
  const { notes, relationships, updateNotes } = related;
  const positions = notes?.positions;
  const [layouts, setLayouts] = useState(0);
  // Dismissed relationships count here, so that dismissing one moves no table.
  const all = useMemo(
    () => layOut(schema.tables, relationshipsOf(schema), new Map(positions?.map((at) => [at.table, at]))),
    [schema, positions],
  );
  const around = useMemo(() => {
    if (focus === undefined) return undefined;
    const names = neighboursOf(focus, relationships);
    return layOut(
      schema.tables.filter(({ name }) => names.has(name)),
      relationships,
    );
  }, [schema, relationships, focus]);
  const [nudged, setNudged] = useState<{ from: readonly Box[]; boxes: readonly Box[] }>();
  const shown = (nudged?.from === around ? nudged?.boxes : undefined) ?? around ?? all;

  function move(table: string, to: Point): void {
    const boxes = moved(shown, table, to);
    if (around) setNudged({ from: around, boxes });
    else updateNotes({ positions: boxes.map(({ table: { name }, x, y }) => ({ table: name, x, y })) });
  }

  function reset(): void {
    if (around) setNudged(undefined);
    else updateNotes({ positions: [] });
    setLayouts(layouts + 1);
  }

  return { all, shown, move, reset, layouts };
}
