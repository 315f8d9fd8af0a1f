import { isDeepEqual } from '@shared/base/deep-equal';
import type { Direction } from '@shared/base/direction';
import { labelOf, type MigrationFile } from '@shared/projects/history';
import { methodLine } from '@shared/projects/lint/comments';
import { findingAt, type LintFinding, type Place, type RanFile } from '@shared/projects/lint/model';
import { lintUndo } from '@shared/projects/lint/undo';
import type { StepReport } from '@shared/projects/model';
import { factsOf } from '@shared/projects/statement-facts';
import { describeFailure, describeProblem } from '@shared/projects/wording';
import type { Schema } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import { buildInScratch, mayBeOwnRefusal } from '../../changes/scratch';
import type { App } from '../../connections/app';
import { isRefusal } from '../../connections/refusals';
import { idOf, isFile, type Project, readText } from '../detect';
import { downPathOf } from '../files';
import { type DecidedStep, Decisions } from '../run';
import { type BuildOptions, mend, refuseReachingOut, type Workbench, withWorkbench } from '../scratch';
import type { Selection } from './selection';
import { Watcher } from './watcher';

export interface TrialResult {
  /** The linted files that went up. */
  ups: RanFile[];
  /** Files that failed, and downs that did not undo. */
  findings: LintFinding[];
  notes: string[];
  server: string;
  strict: boolean;
  /** An earlier file could not be run, so the linted ones may not have found what they expect. */
  incomplete: boolean;
}

type RowCounts = Map<string, number>;

interface Applied {
  up: RanFile;
  added: RowCounts;
  down: DecidedStep;
}

const CUT_WARNING = /^(?:Line (\d+): )?(Data was cut or changed .*)/s;

export function sourceOf(path: string): string {
  try {
    return readText(path);
  } catch {
    // Running the file meets the same failure, and reports it.
    return '';
  }
}

/** Runs the linted files up, and then down again, on one scratch database. */
class Trial {
  readonly result: TrialResult;
  readonly #project: Project;
  readonly #bench: Workbench;
  readonly #watcher: Watcher;
  readonly #onStep: (step: DecidedStep) => void;
  /** The first file that did not go up, which later ones may lean on. */
  #leftOut: string | undefined;

  constructor(project: Project, bench: Workbench, watcher: Watcher, onStep: (step: DecidedStep) => void) {
    this.#project = project;
    this.#bench = bench;
    this.#watcher = watcher;
    this.#onStep = onStep;
    const { name, weaker } = bench.server;
    this.result = {
      ups: [],
      findings: [],
      notes: weaker ? [`The files ran on ${name}, so locks are not judged. ${weaker}`] : [],
      server: name,
      strict: project.strict ?? bench.session.sqlMode.includes('STRICT_'),
      incomplete: false,
    };
  }

  async runEarlier(steps: DecidedStep[]): Promise<void> {
    const failed: StepReport[] = [];
    for (const step of steps) {
      this.#onStep(step);
      await this.#bench.startAfresh();
      const report = await this.#bench.run(step);
      if (report.outcome === 'done' || report.outcome === 'skipped') continue;
      this.#leftOut ??= labelOf(step.file);
      failed.push(report);
    }
    const [first] = failed;
    if (!first) return;
    this.result.incomplete = true;
    const reason = first.problem ? describeProblem(first.problem) : describeFailure(first);
    this.result.notes.push(
      `Of the earlier files, ${failed.length} could not be run, so the schema may be incomplete. The first is ${reason}`,
    );
  }

  async runLinted(ups: DecidedStep[], downs: DecidedStep[], together: boolean): Promise<void> {
    const bench = this.#bench;
    // A file may leave a table locked, and counting its rows must not wait for ever.
    await bench.session.run('SET SESSION lock_wait_timeout = 5');
    await this.#watcher.refresh(bench);
    const applied: Applied[] = [];
    for (const [at, step] of ups.entries()) {
      if (at === 0 || !together) await bench.startAfresh();
      const before = this.#watcher.schema;
      const { report, ran, added } = await this.#run(step);
      if (report.outcome === 'done') {
        this.result.ups.push(ran);
        this.#noteCuts(step.file, report);
        applied.unshift({ up: ran, added, down: downs[at] as DecidedStep });
        continue;
      }
      this.#noteFailure(step, report);
      if (report.outcome !== 'skipped') this.#leftOut ??= labelOf(step.file);
      await this.#restore(before);
    }
    await this.#undo(applied);
  }

  /** `applied` has the newest first. */
  async #undo(applied: Applied[]): Promise<void> {
    const bench = this.#bench;
    // A down finds nothing to remove where a later file has deleted its rows.
    const thinned = new Set<string | undefined>();
    for (const [at, { up, added, down }] of applied.entries()) {
      await bench.startAfresh();
      const { report, ran, added: undone } = await this.#run(down);
      const rowsLeft: RowCounts = new Map();
      for (const [table, count] of added) {
        const left = count + (undone.get(table) ?? -count);
        if (count > 0 && left > 0 && !thinned.has(table)) rowsLeft.set(table, left);
      }
      for (const { table, deletesRows } of up.statements.map(({ sql }) => factsOf(sql)))
        if (deletesRows) thinned.add(table);
      if (report.outcome === 'done')
        this.result.findings.push(...lintUndo(up, ran, rowsLeft, this.#placeOf(down.file, 'down')));
      else this.#noteFailure(down, report, up);
      if (at === applied.length - 1 || (await this.#restore(up.before))) continue;
      this.result.notes.push(
        `The downs of the files before ${labelOf(down.file)} were not checked, as what its own left could not be put right.`,
      );
      return;
    }
  }

  async #restore(wanted: Schema): Promise<boolean> {
    if (isDeepEqual(this.#watcher.schema, wanted)) return true;
    const mended = await mend(this.#bench, wanted);
    await this.#watcher.refresh(this.#bench);
    return mended;
  }

  #placeOf(file: MigrationFile, direction: Direction): Place {
    if (this.#project.kind !== 'sql') return { file: file.id, line: methodLine(sourceOf(file.path), direction) };
    const isDown = direction === 'down' && isFile(downPathOf(file));
    return { file: isDown ? idOf(this.#project.dir, downPathOf(file)) : file.id, line: 1 };
  }

  async #countRows(): Promise<RowCounts> {
    const names = this.#watcher.schema.tables.map(({ name }) => name);
    if (names.length === 0) return new Map();
    const counts = names.map((name) => `(SELECT COUNT(*) FROM ${quoteId(name)})`);
    try {
      const [row = []] = await this.#bench.session.rows(`SELECT ${counts.join(', ')}`);
      return new Map(names.map((name, at) => [name, Number(row[at])]));
    } catch (error) {
      if (isRefusal(error)) return new Map();
      throw error;
    }
  }

  /** `added` is how many rows each table that stayed has gained. */
  async #run(step: DecidedStep): Promise<{ report: StepReport; ran: RanFile; added: RowCounts }> {
    this.#onStep(step);
    const [before, counts] = [this.#watcher.schema, await this.#countRows()];
    const place = this.#placeOf(step.file, step.direction);
    const [report, statements] = await this.#watcher.during(this.#bench, place, () => this.#bench.run(step));
    const ran = { id: step.file.id, before, after: await this.#watcher.refresh(this.#bench), statements };
    const stayed = [...(await this.#countRows())].filter(([table]) => counts.has(table));
    return { report, ran, added: new Map(stayed.map(([table, count]) => [table, count - (counts.get(table) ?? 0)])) };
  }

  #noteCuts(file: MigrationFile, { warnings }: StepReport): void {
    for (const [, line, message] of warnings.map((warning) => CUT_WARNING.exec(warning) ?? [])) {
      if (!message) continue;
      const place = line ? { file: file.id, line: Number(line) } : this.#placeOf(file, 'up');
      const isKnown = this.result.findings.some((each) => each.file === place.file && each.line === place.line);
      if (!isKnown)
        this.result.findings.push(findingAt(place, 'values-cut', 'error', `On the scratch server: ${message}`));
    }
  }

  /** For a down, `up` is what it should have undone. */
  #noteFailure({ file, direction }: DecidedStep, { outcome, problem, failure }: StepReport, up?: RanFile): void {
    const own = this.#placeOf(file, direction);
    const cause = problem ?? { file: failure?.file, line: failure?.error.line, message: failure?.error.message };
    const isHere = cause.file === file.id;
    const place = { file: own.file, line: (isHere && cause.line) || own.line, sql: failure?.statement };
    const where = isHere || !cause.file ? '' : `${cause.file}${cause.line ? `, line ${cause.line}` : ''}: `;
    const message =
      outcome === 'skipped' ? 'It works on another database group.' : `${where}${cause.message}`.replace(/\.?$/, '.');
    const isBeyondUs =
      outcome === 'skipped' ||
      problem?.needsPhp ||
      /^(leaves-scratch|php-beyond|php-limit)$/.test(failure?.error.code ?? '') ||
      (failure && mayBeOwnRefusal(this.#bench.server, failure.error));
    const mayFollow = failure && !isBeyondUs && this.#leftOut;
    const { findings } = this.result;
    const doubt = mayFollow ? ` This may follow from ${mayFollow}, which did not run.` : '';
    if (isBeyondUs || (mayFollow && !up)) {
      findings.push(
        findingAt(
          place,
          'not-checked',
          up ? 'warning' : 'error',
          `Its ${direction} could not be run. ${message}${doubt}`,
        ),
      );
    } else if (up) {
      const level = problem && isDeepEqual(up.before, up.after) ? 'warning' : 'error';
      findings.push(findingAt(place, 'bad-down', level, `It cannot be rolled back. ${message}${doubt}`));
    } else findings.push(findingAt(place, 'fails', 'error', message));
  }
}

/** With `start`, a copy of that schema stands in for the earlier files. */
export async function runTrial(
  app: App,
  project: Project,
  selection: Selection,
  options: BuildOptions,
  start?: Schema,
): Promise<TrialResult> {
  const { linted, together } = selection;
  const earlier = start ? [] : selection.earlier;
  const decide = (files: MigrationFile[], direction: Direction): Promise<DecidedStep[]> =>
    new Decisions(
      project,
      files.map((file) => ({ file, direction })),
      options.signal,
    ).all();
  const [ups, downs] = [await decide([...earlier, ...linted], 'up'), await decide(linted, 'down')];
  const watcher = new Watcher();
  let done = 0;
  const onStep = ({ file, direction }: DecidedStep): void =>
    options.onProgress?.({ done: done++, total: ups.length + downs.length, id: file.id, direction });

  return withWorkbench(app, project, { ...options, intercept: watcher.intercept }, async (bench) => {
    const trial = new Trial(project, bench, watcher, onStep);
    if (start) {
      await refuseReachingOut(bench.session, start);
      await buildInScratch(bench.session, start, () => true);
    }
    await trial.runEarlier(ups.slice(0, earlier.length));
    await trial.runLinted(ups.slice(earlier.length), downs, together);
    return trial.result;
  });
}
