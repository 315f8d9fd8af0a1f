import { z } from 'zod';
import { type LintReport, LintScope } from '../projects/lint/model';
import { DatabaseRef } from './catalog';
import type { RunProgress } from './projects';
import { route, typed } from './route';

export const lintMigrations = route('projects.lint', {
  input: z.strictObject({
    dir: z.string().min(1),
    scope: LintScope,
    target: DatabaseRef.optional(),
    scratchConnectionId: z.string().optional(),
  }),
  output: typed<LintReport>(),
  progress: typed<RunProgress>(),
});
