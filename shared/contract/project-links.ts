import { z } from 'zod';
import { DatabaseRef } from './catalog';
import { route, typed } from './route';

/** The project whose migrations build a database. */
export interface ProjectLink {
  /** The project's root. */
  dir: string;
  name: string;
  /** Where new migrations go: the root, or one of its migrations folders. */
  folder: string;
  /** Where models were last saved, by style. */
  models?: Record<string, string>;
}

export const linkedProject = route('projects.linked', {
  input: z.strictObject({ target: DatabaseRef }),
  output: typed<ProjectLink | null>(),
});

/** `dir` is a project or one of its migrations folders. Null removes the link. */
export const linkProject = route('projects.link', {
  input: z.strictObject({ target: DatabaseRef, dir: z.string().min(1).nullable() }),
  output: typed<void>(),
});

export const rememberModelsFolder = route('projects.rememberModelsFolder', {
  input: z.strictObject({ target: DatabaseRef, style: z.string(), dir: z.string().min(1) }),
  output: typed<void>(),
});
