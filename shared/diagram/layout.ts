import { Graph, layout } from '@dagrejs/dagre';
import type { Relationship } from '../relations/relationships';
import type { Table } from '../schema/model';
import { compact, fittingZoom } from './compact';
import { type Box, boundsOf, boxOf, type Point } from './geometry';

/** A layered layout takes far more than linear time, and past this size gives columns too tall to follow. */
const LARGEST_CLUSTER = 30;
const CLUSTER_GAP = 90;
/** Layers show best which table depends on which, and are given up only when their columns would be smaller. */
const READABLE_ZOOM = 0.7;

/** Groups of related tables, grown outwards from the best-connected table that is left. */
function clustersOf(tables: readonly Table[], relationships: readonly Relationship[]): Table[][] {
  const free = new Map(tables.map((table) => [table.name, table]));
  const neighbours = new Map(tables.map(({ name }) => [name, [] as string[]]));
  for (const { child, parent } of relationships) {
    neighbours.get(child)?.push(parent);
    neighbours.get(parent)?.push(child);
  }
  const degree = ({ name }: Table): number => neighbours.get(name)?.length ?? 0;
  return tables
    .toSorted((a, b) => degree(b) - degree(a))
    .flatMap((seed) => {
      if (!free.delete(seed.name)) return [];
      const cluster = [seed];
      for (const member of cluster) {
        for (const name of neighbours.get(member.name) ?? []) {
          const table = free.get(name);
          if (table && cluster.length < LARGEST_CLUSTER && free.delete(name)) cluster.push(table);
        }
      }
      return [cluster];
    });
}

/** Parents stand to the left of their children. */
function layCluster(tables: readonly Table[], relationships: readonly Relationship[]): Box[] {
  const boxes = tables.map((table) => boxOf(table));
  if (boxes.length === 1) return boxes;
  // Nodes go by number, because the library keeps them in plain objects where a name like `constructor` is taken.
  const ids = new Map(tables.map(({ name }, at) => [name, `n${at}`]));
  const graph = new Graph().setGraph({ rankdir: 'LR', nodesep: 28, ranksep: 100 });
  for (const [at, { width, height }] of boxes.entries()) graph.setNode(`n${at}`, { width, height });
  for (const { child, parent } of relationships) {
    const [from, to] = [ids.get(parent), ids.get(child)];
    if (from && to && from !== to) graph.setEdge(from, to, {});
  }
  layout(graph);
  return boxes.map((box, at) => {
    const { x, y } = graph.node(`n${at}`);
    return { ...box, x: Math.round(x - box.width / 2), y: Math.round(y - box.height / 2) };
  });
}

/** Sets the clusters in rows, tallest first, so that the whole is about as wide as a screen is. */
function pack(clusters: readonly Box[][], origin: Point): Box[] {
  const sized = clusters
    .map((boxes) => ({ boxes, bounds: boundsOf(boxes) }))
    .sort((a, b) => b.bounds.height - a.bounds.height);
  const area = sized.reduce((sum, { bounds }) => sum + (bounds.width + CLUSTER_GAP) * (bounds.height + CLUSTER_GAP), 0);
  const rowWidth = Math.sqrt(area * 1.8);
  let [x, y, rowHeight] = [0, 0, 0];
  return sized.flatMap(({ boxes, bounds }) => {
    if (x > 0 && x + bounds.width > rowWidth) [x, y, rowHeight] = [0, y + rowHeight + CLUSTER_GAP, 0];
    const [dx, dy] = [origin.x + x - bounds.x, origin.y + y - bounds.y];
    x += bounds.width + CLUSTER_GAP;
    rowHeight = Math.max(rowHeight, bounds.height);
    return boxes.map((box) => ({ ...box, x: box.x + dx, y: box.y + dy }));
  });
}

/** Tables with a remembered position keep it; the others are laid out below them. */
export function layOut(
  tables: readonly Table[],
  relationships: readonly Relationship[],
  remembered: ReadonlyMap<string, Point> = new Map(),
): Box[] {
  const kept = tables.flatMap((table) => (remembered.has(table.name) ? boxOf(table, remembered.get(table.name)) : []));
  const { x, y, height } = boundsOf(kept);
  const loose = tables.filter(({ name }) => !remembered.has(name));
  const clusters = clustersOf(loose, relationships).map((cluster) => layCluster(cluster, relationships));
  const layered = pack(clusters, { x, y: kept.length > 0 ? y + height + CLUSTER_GAP : 0 });
  if (kept.length > 0 || loose.length > LARGEST_CLUSTER || fittingZoom(layered) >= READABLE_ZOOM) {
    return [...kept, ...layered];
  }
  const compacted = compact(layered, relationships);
  return fittingZoom(compacted) > fittingZoom(layered) ? compacted : layered;
}
