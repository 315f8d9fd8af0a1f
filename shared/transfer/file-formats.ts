import type { ExportFormat } from './options';

/** The first extension of each format is the one that new files get. */
export const FILE_FORMATS: Record<ExportFormat, { label: string; extensions: [string, ...string[]] }> = {
  csv: { label: 'CSV', extensions: ['csv', 'txt'] },
  tsv: { label: 'TSV', extensions: ['tsv', 'tab'] },
  json: { label: 'JSON', extensions: ['json'] },
  jsonl: { label: 'JSON Lines', extensions: ['jsonl', 'ndjson'] },
  xlsx: { label: 'Excel workbook', extensions: ['xlsx', 'xlsm'] },
  sql: { label: 'SQL INSERT statements', extensions: ['sql'] },
  seeder: { label: 'CodeIgniter 4 seeder', extensions: ['php'] },
};

export function isGzipPath(path: string): boolean {
  return /\.gz$/i.test(path);
}

/** A `.gz` at the end is passed over. */
export function formatOfPath(path: string): ExportFormat | undefined {
  const extension = /\.(\w+?)(?:\.gz)?$/i.exec(path)?.[1]?.toLowerCase() ?? '';
  const formats = Object.keys(FILE_FORMATS) as ExportFormat[];
  return formats.find((format) => FILE_FORMATS[format].extensions.includes(extension));
}
