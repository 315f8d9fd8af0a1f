import { baseName } from '@renderer/base/path-names';
import { call } from '@renderer/host';
import { pickPath } from '@renderer/ui/fields';
import { openTab, type Tab, useWorkspace } from '@renderer/workspace/tabs';
import { closeSource, SearchSource } from '@shared/contract/search';

export function sourceName(source: SearchSource): string {
  switch (source.kind) {
    case 'sample':
      return 'Kite shop sample';
    case 'file':
      return baseName(source.path);
    case 'table':
      return source.mapping.table;
    case 'engine':
      return `${source.database} (ExpressionEngine)`;
  }
}

export function openSourceTab(source: Extract<SearchSource, { kind: 'sample' | 'file' }>): void {
  const [title, key] =
    source.kind === 'sample' ? ['Search playground', 'sample'] : [`Search ${sourceName(source)}`, source.path];
  openTab({ kind: 'search', title, key, params: { source } });
}

export async function openFileTab(): Promise<void> {
  const path = await pickPath({
    mode: 'open',
    title: 'Search a file',
    extensions: ['csv', 'tsv', 'json', 'jsonl', 'xlsx'],
  });
  if (path) openSourceTab({ kind: 'file', path });
}

/** Frees the source that a tab had, unless another tab has it too. */
export async function releaseSource({ params }: Tab): Promise<void> {
  const source = SearchSource.safeParse(params.source).data;
  const shared = useWorkspace
    .getState()
    .tabs.some((tab) => JSON.stringify(tab.params.source) === JSON.stringify(params.source));
  if (source && !shared) await call(closeSource, { source });
}
