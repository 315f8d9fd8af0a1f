import type { Tab } from '@renderer/workspace/tabs';
import type { Library, LibraryChange, SearchSource } from '@shared/contract/search';
import { wordFields } from '@shared/search/plan/relevance';
import { type SearchSchema, textSlots } from '@shared/search/schema';
import { namedFields } from '@shared/search/syntax/complete';
import { type CSSProperties, createContext, useContext } from 'react';
import { useStore } from 'zustand';
import { useShallow } from 'zustand/shallow';
import type { LiveSearch, LiveState } from './live-search';

const COLOURS = 8;

/** What every part of one playground shares. */
export interface Workbench {
  tab: Tab;
  source: SearchSource;
  schema: SearchSchema;
  library: Library;
  change(change: LibraryChange): Promise<void>;
  live: LiveSearch;
}

export const WorkbenchContext = createContext<Workbench | null>(null);

export function useWorkbench(): Workbench {
  const workbench = useContext(WorkbenchContext);
  if (!workbench) throw new Error('This belongs inside a playground.');
  return workbench;
}

/** Draws the component again when what it picks, or a member of it, changes. */
export function useLive<Picked>(pick: (state: LiveState) => Picked): Picked {
  return useStore(useWorkbench().live.store, useShallow(pick));
}

/** The fields that can be given a weight, the likeliest first. */
export function weightableFields(schema: SearchSchema): string[] {
  const fields = namedFields(schema).filter(({ field, path }) => textSlots(field).length > 0 && path !== 'entry_id');
  const minor = ({ field, path }: (typeof fields)[number]): number =>
    Number(
      path === 'url_title' ||
        path.includes(':') ||
        field.type === 'number' ||
        !field.searchable ||
        ('options' in field && !!field.options),
    );
  return fields.toSorted((a, b) => minor(a) - minor(b)).map(({ path }) => path);
}

/** The colours repeat, so the fields that are weighted from the start get theirs first. */
function colourOrder(schema: SearchSchema): string[] {
  const all = wordFields(schema, 'bm25');
  const usual = all.filter(({ usual }) => usual).map(({ name }) => name);
  return [...new Set([...usual, ...weightableFields(schema), ...all.map(({ name }) => name)])];
}

const colourOrders = new WeakMap<SearchSchema, string[]>();

/** Sets `--field`, which bars, sliders and highlights are drawn in. A field keeps its colour whatever is weighted. */
export function fieldColour(schema: SearchSchema, name: string): CSSProperties {
  const order = colourOrders.get(schema) ?? colourOrder(schema);
  colourOrders.set(schema, order);
  const place = order.indexOf(name);
  return { '--field': place < 0 ? 'var(--field-other)' : `var(--field-${place % COLOURS})` } as CSSProperties;
}
