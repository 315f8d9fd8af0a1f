import { z } from 'zod';
import { route, typed } from './route';

export const ProgramKind = z.enum(['server', 'php']);
export type ProgramKind = z.infer<typeof ProgramKind>;

/** Full paths. A program that is left out is looked for. */
export const ChosenPrograms = z.object({ server: z.string().optional(), php: z.string().optional() });
export type ChosenPrograms = z.infer<typeof ChosenPrograms>;

export interface InstalledProgram {
  path: string;
  /** Such as `MySQL 8.0` or `PHP 8.3`. */
  version: string;
}

export interface ProgramChoice {
  chosen: string | null;
  /** What is used while none is chosen. */
  automatic: string | null;
  installed: InstalledProgram[];
}

export const listPrograms = route('app.listPrograms', {
  input: z.strictObject({ kind: ProgramKind }),
  output: typed<ProgramChoice>(),
});

/** Runs the program to check what it is. `null` goes back to looking for one. */
export const chooseProgram = route('app.chooseProgram', {
  input: z.strictObject({ kind: ProgramKind, path: z.string().min(1).nullable() }),
  output: typed<void>(),
});

/** A server that seems to be running on this machine. Nothing has connected to it. */
export interface LocalServer {
  /** What it belongs to, such as `MAMP`, `Docker` or `MariaDB`. */
  name: string;
  /** It has one of the two. */
  port?: number;
  socketPath?: string;
}

export const findLocalServers = route('app.findLocalServers', {
  input: z.strictObject({}),
  output: typed<LocalServer[]>(),
});
