import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { countOf } from '@shared/base/format';
import type { Squash } from '@shared/contract/project-squash';
import { labelOf, type MigrationFile } from '@shared/projects/history';
import { differingObjects } from '@shared/projects/mismatches';
import { keysIn } from '@shared/projects/outcome';
import { addedContents, type Contents, differingContents } from '@shared/projects/squash/rows';
import { squashedNames, writeSquashed } from '@shared/projects/squash/write';
import { describeFailure, describeProblem } from '@shared/projects/wording';
import type { Schema } from '@shared/schema/model';
import { readServerTexts, type ServerTexts, textMismatches } from '../../changes/rehearsal';
import type { App } from '../../connections/app';
import { idOf, type Project } from '../detect';
import { archiveOf, listMigrations } from '../files';
import { type DecidedStep, Decisions } from '../run';
import { type BuildOptions, type Workbench, withWorkbench } from '../scratch';
import { assertNotPartWay, type Choice, cannotSquash, chooseFiles, setOf } from './choose';
import { readContents } from './contents';
import { frozenValueWarnings } from './frozen-values';
import { hashOf, unfinishedSquash } from './save';

/** A scratch database, as our model and the server's own words have it. */
interface Snapshot {
  schema: Schema;
  texts: ServerTexts;
  contents: Contents;
}

async function snapshotOf({ session, read }: Workbench): Promise<Snapshot> {
  const { schema } = await read();
  const texts = await readServerTexts({ session, database: session.database ?? '' }, keysIn(schema));
  return { schema, texts, contents: await readContents(session, schema) };
}

function differingDefinitions(expected: Snapshot, actual: Snapshot): string[] {
  const found = [...differingObjects(expected.schema, actual.schema), ...textMismatches(actual.texts, expected.texts)];
  return [...new Set(found.map(({ object }) => `the ${object.kind} ${object.name}`))];
}

/** One squash, from the old files' outcome to the proof that the new file has the same. */
class Rehearsal {
  readonly #app: App;
  readonly #project: Project;
  readonly #choice: Choice;
  readonly #options: BuildOptions;
  /** The files of the other sets. */
  readonly #others: DecidedStep[];
  #done = 0;

  constructor(app: App, project: Project, choice: Choice, options: BuildOptions) {
    this.#app = app;
    this.#project = project;
    this.#choice = choice;
    this.#options = options;
    this.#others = choice.steps.filter(({ file }) => !choice.replaced.includes(file));
  }

  async perform(): Promise<Squash> {
    const project = this.#project;
    const { set, replaced, steps } = this.#choice;
    const { fileName, name } = squashedNames(project, replaced);
    const archive = idOf(project.dir, archiveOf(project, set.name, fileName));
    const hashes = replaced.map((file) => ({ id: file.id, hash: hashOf(project, file) }));
    const warnings = [...this.#choice.warnings];
    const goal = await withWorkbench(this.#app, project, this.#options, async (bench) => {
      const { name: server, weaker, standIns } = bench.server;
      if (standIns) {
        throw cannotSquash(
          `The file would be written as ${server} words a schema. ${weaker}`,
          'Choose a scratch server like the real one.',
        );
      }
      if (!this.#options.target && !this.#options.scratchConnectionId) {
        warnings.push(
          `No database was named, so the file words the schema as ${server} does. MySQL and MariaDB differ in this, as for JSON.`,
        );
      }
      warnings.push(...(await this.#run(bench, steps, 'The migrations could not be built from nothing.')));
      return snapshotOf(bench);
    });

    return withWorkbench(this.#app, project, this.#options, async (bench) => {
      await this.#run(
        bench,
        this.#others,
        `Other migrations need a part of ${set.name} before the last of these has run.`,
      );
      const base = await snapshotOf(bench);
      const contents = addedContents(base.contents, goal.contents);
      const files = writeSquashed({
        project,
        set,
        replaced,
        before: base.schema,
        after: goal.schema,
        contents,
        archive,
      });
      await this.#prove(bench, files, name, base, goal);
      const rows = contents.tables.reduce((sum, { tuples }) => sum + tuples.length, 0);
      const built = `${countOf(goal.schema.tables.length - base.schema.tables.length, 'table')} and ${countOf(rows, 'row')}`;
      return {
        set: set.name,
        files,
        replaced: hashes,
        archive,
        verdict: `Rehearsed on ${bench.server.name}: it builds the same schema and rows as the ${replaced.length} old files (${built}), and its down undoes it.`,
        warnings: [...warnings, ...frozenValueWarnings(replaced, contents)],
      };
    });
  }

  /** Gives the files' warnings. */
  async #run(bench: Workbench, steps: DecidedStep[], onFailure: string): Promise<string[]> {
    const total = this.#choice.steps.length + this.#others.length + 2;
    const warnings: string[] = [];
    for (const step of steps) {
      this.#options.onProgress?.({ done: this.#done++, total, id: step.file.id, direction: step.direction });
      const report = await bench.run(step);
      if (report.outcome !== 'done') {
        const reason = report.problem ? describeProblem(report.problem) : describeFailure(report);
        throw cannotSquash(`${onFailure} ${reason}`, 'Squash only as far as a file before that one.');
      }
      warnings.push(...report.warnings.map((warning) => `${labelOf(step.file)}: ${warning}`));
    }
    return warnings;
  }

  /** Runs the very text that will be saved. */
  async #prove(bench: Workbench, files: Squash['files'], name: string, base: Snapshot, goal: Snapshot): Promise<void> {
    const dir = await mkdtemp(join(tmpdir(), 'tablesmith-squash-'));
    try {
      for (const { fileName, text } of files) await writeFile(join(dir, fileName), text);
      const id = files.at(-1)?.fileName ?? '';
      const file: MigrationFile = { id, path: join(dir, id), set: '', version: '', number: 0n, name, identity: name };
      const decisions = new Decisions(
        this.#project,
        [
          { file, direction: 'up' },
          { file, direction: 'down' },
        ],
        this.#options.signal,
      );
      await this.#run(bench, [await decisions.at(0)], 'The squashed file failed its rehearsal.');
      const built = await snapshotOf(bench);
      const rows = differingContents(goal.contents, built.contents).map((table) => `the rows of ${table}`);
      const differences = [...differingDefinitions(goal, built), ...rows];
      if (differences.length > 0) {
        throw cannotSquash(
          `In the rehearsal, one file did not build what the old ones did. These differ: ${differences.join(', ')}.`,
          'Squash only as far as the file before the one that makes this.',
        );
      }
      await this.#run(bench, [await decisions.at(1)], "The squashed file's down failed its rehearsal.");
      const left = differingDefinitions(base, await snapshotOf(bench));
      if (left.length > 0) throw cannotSquash(`In the rehearsal, the file's down did not undo ${left.join(', ')}.`);
    } finally {
      await rm(dir, { recursive: true, force: true });
    }
  }
}

/** Builds the old files, writes one in their place and proves it, all without touching the project or the target. */
export async function prepareSquash(
  app: App,
  project: Project,
  { set: setName, to, ...options }: BuildOptions & { set?: string; to?: string },
): Promise<Squash> {
  const set = setOf(project, setName);
  const listing = await listMigrations(project);
  const unfinished = unfinishedSquash(project, listing, set);
  if (unfinished) return unfinished;
  const choice = await chooseFiles(project, listing.files, { set, to, signal: options.signal });
  if (options.target) await assertNotPartWay(app, project, options.target, listing.files, choice.replaced);
  const squash = await new Rehearsal(app, project, choice, options).perform();
  return { ...squash, warnings: [...listing.warnings, ...squash.warnings] };
}
