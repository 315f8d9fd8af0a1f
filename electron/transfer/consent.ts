import { cancelledError } from '@shared/base/error';
import type { ConfirmQuestion } from '@shared/contract/question';
import type { App } from '../connections/app';

/** Throws unless the user agrees. */
export async function requireConsent(app: App, question: Omit<ConfirmQuestion, 'kind'>): Promise<void> {
  if (!(await app.platform.ask({ kind: 'confirm', danger: true, ...question }))) throw cancelledError();
}
