import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { ConfirmQuestion } from '@shared/contract/question';
import { z } from 'zod';
import { JsonStore } from '../core/json-store';
import type { Platform } from '../core/platform';

/** Whether the user lets a command run. `subject` is all that the answer is about; a yes to it is remembered. */
export async function mayRunCommand(
  platform: Platform,
  subject: string,
  question: Pick<ConfirmQuestion, 'title' | 'message' | 'detail'>,
): Promise<boolean> {
  const path = join(platform.dataDir, 'proxy-commands.json');
  const approved = new JsonStore({ path, version: 1, schema: z.array(z.string()), initial: [] });
  // A command may hold a token, so only its hash is kept.
  const hash = createHash('sha256').update(subject).digest('hex');
  if ((await approved.read()).includes(hash)) return true;
  if (!(await platform.ask({ kind: 'confirm', ...question, confirmLabel: 'Run command' }))) return false;
  await approved.update((hashes) => [...hashes, hash]);
  return true;
}
