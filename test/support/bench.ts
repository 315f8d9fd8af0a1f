import { type StdioOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readFileSync } from 'node:fs';

/** Scales row counts, for a quick run while tuning: TABLESMITH_BENCH_SCALE=0.1. */
export const scaled = (count: number) => Math.round(count * Number(process.env.TABLESMITH_BENCH_SCALE ?? 1));

export function median(values: number[]) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]!;
}

export async function milliseconds(work: () => unknown) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Takes turns, so that a busy moment hits both alike. Each function gives its own time; the medians come back. */
export async function alternate(ours: () => Promise<number>, baseline: () => Promise<number>, runs = 3) {
  const times = { ours: [] as number[], baseline: [] as number[] };
  for (let run = 0; run < runs; run++) {
    times.baseline.push(await baseline());
    times.ours.push(await ours());
  }
  return { ours: median(times.ours), baseline: median(times.baseline) };
}

/** Wall time and peak resident memory (Linux only) of a program. Its output is discarded unless `stdio` says otherwise. */
export async function timeProgram(
  program: string,
  args: string[],
  { env = process.env, stdio = ['ignore', 'ignore', 'inherit'] as StdioOptions, exitCodes = [0] } = {},
) {
  const start = performance.now();
  const child = spawn(program, args, { env, stdio });
  let peakMiB = 0;
  const watch = setInterval(() => {
    peakMiB = Math.max(peakMiB, peakMemoryMiB(child.pid!));
  }, 20);
  const [code] = await once(child, 'exit').finally(() => clearInterval(watch));
  if (!exitCodes.includes(code)) throw new Error(`${program} exited with ${code}`);
  return { ms: performance.now() - start, peakMiB };
}

export function peakMemoryMiB(pid: number) {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) / 1024;
  } catch {
    return 0;
  }
}

/** One row of the results: `value` must be at most `limit`. */
export function report(name: string, value: number, limit: number, unit: string, detail = '') {
  const shown = Number(value.toPrecision(3));
  const row = `| ${name} | ${shown} ${unit} | ${limit} ${unit} | ${value <= limit ? 'met' : 'MISSED'} | ${detail} |`;
  console.log(row);
  if (process.env.TABLESMITH_BENCH_RESULTS) appendFileSync(process.env.TABLESMITH_BENCH_RESULTS, `${row}\n`);
}

export function reportRatio(name: string, { ours, baseline }: { ours: number; baseline: number }, limit: number) {
  report(name, ours / baseline, limit, '×', `${Math.round(ours)} ms against ${Math.round(baseline)} ms`);
}
