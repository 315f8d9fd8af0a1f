export type Concern = 'full-scan' | 'full-index-scan' | 'filesort' | 'temporary' | 'join-buffer';

/** One step of a plan, the same for both servers. Its children feed it rows. */
export interface PlanStep {
  title: string;
  /** How a table is read. */
  access?: string;
  /** The optimiser's estimates. */
  rows?: number;
  cost?: number;
  /** Measured by running the statement. Rows are for one loop, the time for all. */
  actualRows?: number;
  actualMs?: number;
  loops?: number;
  concerns: Concern[];
  details: [label: string, value: string][];
  children: PlanStep[];
}

export const CONCERNS: Record<Concern, { label: string; advice: string }> = {
  'full-scan': {
    label: 'Full table scan',
    advice: 'Every row is read. An index on the columns in WHERE or ON may avoid it.',
  },
  'full-index-scan': { label: 'Full index scan', advice: 'The index is read from one end, not searched.' },
  filesort: { label: 'Filesort', advice: 'Rows are sorted after reading. An index in this order may avoid it.' },
  temporary: { label: 'Temporary table', advice: 'Rows are copied aside first, and to disk if they are many.' },
  'join-buffer': { label: 'Join without an index', advice: 'An index on the joined column may avoid the buffer.' },
};

export function figure(value: unknown): number | undefined {
  const number = typeof value === 'string' && value !== '' ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}
