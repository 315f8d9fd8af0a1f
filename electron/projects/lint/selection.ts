import { join } from 'node:path';
import { AppError } from '@shared/base/error';
import { byNumber, digitsOf, labelOf, type MigrationFile } from '@shared/projects/history';
import { editOf } from '@shared/projects/lint/edits';
import { findingAt, type LintFinding, type LintScope } from '@shared/projects/lint/model';
import { misnumbered, type Numbered, slippedIn } from '@shared/projects/lint/order';
import { chosenSets } from '@shared/projects/plan';
import { idOf, isFile, type Project, readText } from '../detect';
import { allFilesInOrder } from '../scratch';
import { type Revision, readRevision } from './git';

export interface Selection {
  /** What is out already, in the order that it runs. */
  earlier: MigrationFile[];
  linted: MigrationFile[];
  /** The linted files reach a database in one run. Otherwise each may have been released alone. */
  together: boolean;
  /** What the names and the repository show, before anything runs. */
  findings: LintFinding[];
  notes: string[];
}

const MIGRATION_NAME = /(?:^|\/)(\d{4}[-_]?\d\d[-_]?\d\d[-_]?\d{6}|\d+)[-_]([^/]+?)\.(php|up\.sql|down\.sql)$/;

function inRunningOrder(project: Project, files: MigrationFile[]): MigrationFile[] {
  try {
    return allFilesInOrder(project, files);
  } catch (error) {
    // Two files with one number stop the framework. That is a finding, and both can still be linted.
    if (error instanceof AppError && error.code === 'cannot-migrate') return files;
    throw error;
  }
}

/** A path in the repository as a migration, though its file may not be here. */
function numbered(project: Project, id: string): Numbered[] {
  const [, version, , ending] = MIGRATION_NAME.exec(id) ?? [];
  const set = project.sets.find(({ dir }) => {
    const folder = idOf(project.dir, dir);
    const inside = folder === '' ? id : id.startsWith(`${folder}/`) && id.slice(folder.length + 1);
    return inside && (project.kind === 'ci4' || !inside.includes('/'));
  });
  const fitsNumbering = project.hasBatches || version?.length === (project.numbering === 'timestamp' ? 14 : 3);
  return version && set && fitsNumbering && ending !== 'down.sql'
    ? [{ id, set: set.name, number: digitsOf(version) }]
    : [];
}

async function editsSince(
  project: Project,
  ref: string,
  revision: Revision,
  fresh: MigrationFile[],
): Promise<LintFinding[]> {
  const findings: LintFinding[] = [];
  for (const id of revision.changed) {
    const [, , name, ending] = MIGRATION_NAME.exec(id) ?? [];
    const [was] = numbered(project, id);
    if (!was && ending !== 'down.sql') continue;
    const path = join(project.dir, id);
    if (isFile(path)) {
      const edit = editOf(id, await revision.inheritedText(id), readText(path));
      const message = edit?.onlyDown
        ? `Its down has changed since ${ref}.`
        : `It is in ${ref}, and its code has changed since.`;
      if (edit)
        findings.push(findingAt({ file: id, line: edit.line }, 'edited', edit.onlyDown ? 'warning' : 'error', message));
    } else if (was) {
      const heir = fresh.find((file) => file.set === was.set && file.name === name && file.number !== was.number);
      const message = `It is in ${ref} as ${id}. Databases that ran it under that version will run it again.`;
      findings.push(
        heir
          ? findingAt({ file: heir.id, line: 1 }, 'edited', 'error', message)
          : findingAt(
              { file: id, line: 1 },
              'edited',
              'warning',
              `It is in ${ref} but not here, so databases that ran it cannot roll it back.`,
            ),
      );
    }
  }
  return findings;
}

interface Choice {
  linted: MigrationFile[];
  findings?: LintFinding[];
  notes?: string[];
}

async function newSince(project: Project, own: MigrationFile[], ref: string, signal?: AbortSignal): Promise<Choice> {
  const revision = await readRevision(project, ref, signal);
  const { visible, inherited, changed } = revision;
  const released = revision.released.flatMap((id) => numbered(project, id));
  const gone = changed.filter((id) => !isFile(project.dir, id)).flatMap((id) => numbered(project, id));
  const added = own.filter(({ id }) => visible.has(id) && !inherited.has(id));
  // A file that moved to another folder, or into a squashed one, keeps its place in every history.
  const standsFor = (file: MigrationFile, { id, set, number }: Numbered): boolean =>
    set === file.set &&
    (file.replaces?.some(({ version }) => digitsOf(version) === number) ?? id.endsWith(`/${labelOf(file)}`));
  const linted = added.filter((file) => !gone.some((old) => standsFor(file, old)));
  const carriedOver = new Set(gone.filter((old) => added.some((file) => standsFor(file, old))).map(({ id }) => id));
  const touched = changed.filter((id) => !carriedOver.has(id));
  const unreleased = linted.filter(({ id }) => !revision.released.includes(id));
  const unseen = own.find(({ id }) => !visible.has(id));
  const hiding = added.filter(
    (file) =>
      !linted.includes(file) &&
      file.replaces?.some(
        ({ version }) => !released.some(({ set, number }) => set === file.set && number >= digitsOf(version)),
      ),
  );
  return {
    linted,
    findings: [
      ...(await editsSince(project, ref, { ...revision, changed: touched }, linted)),
      ...slippedIn(project, unreleased, released, `is in ${ref}`),
      ...hiding.map(({ id }) =>
        findingAt(
          { file: id, line: 1 },
          'not-checked',
          'error',
          `It squashes migrations that are not in ${ref}, and those cannot be linted.`,
        ),
      ),
    ],
    notes: [
      ...revision.notes,
      ...(unseen ? [`Files that this repository ignores or does not hold are not linted, such as ${unseen.id}.`] : []),
    ],
  };
}

/** `applied` is what the database has run, where there is one. */
export async function selectFiles(
  project: Project,
  files: MigrationFile[],
  { latest, since, set }: LintScope,
  applied: MigrationFile[] | undefined,
  signal?: AbortSignal,
): Promise<Selection> {
  if (latest !== undefined && since !== undefined)
    throw new AppError('bad-option', 'A number of files and a Git ref cannot be combined.', {
      hint: 'Give one of them.',
    });
  const all = inRunningOrder(project, files);
  const [chosen] = set === undefined ? [] : chosenSets(project, { action: 'up', set });
  const own = all.filter((file) => (chosen === undefined ? !/(^|\/)vendor\//.test(file.id) : file.set === chosen));
  const isPending = ({ id }: MigrationFile): boolean => !applied?.some((file) => file.id === id);
  const newest = latest === undefined ? [] : own.toSorted(byNumber).slice(-latest);
  const {
    linted,
    findings = [],
    notes = [],
  }: Choice = since !== undefined
    ? await newSince(project, own, since, signal)
    : { linted: own.filter((file) => (latest === undefined ? isPending(file) : newest.includes(file))) };

  const ofOrder = [
    ...misnumbered(project, linted, files),
    ...slippedIn(project, linted.filter(isPending), applied ?? [], 'the database has run'),
  ];
  for (const finding of ofOrder)
    if (!findings.some(({ file, rule }) => file === finding.file && rule === finding.rule)) findings.push(finding);
  const together = since !== undefined || (latest === undefined && applied !== undefined);
  return { earlier: all.filter((file) => !linted.includes(file)), linted, together, findings, notes };
}
