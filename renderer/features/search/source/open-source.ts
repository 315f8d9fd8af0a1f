import type { SearchSource } from '@shared/contract/search';
import { openTab } from '../../../app/workspace';
import { baseName } from '../../../ui/path-names';
import { pickPath } from '../../../ui/path-picker';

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
