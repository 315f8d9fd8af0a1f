import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { AppError } from '@shared/base/error';
import {
  type AnswerTo,
  type Ask,
  type ConfirmQuestion,
  declined,
  type HostKeyQuestion,
  type Question,
  type SecretAnswer,
  type SecretQuestion,
} from '@shared/contract/question';

/** Prompts on the terminal. Without one nothing prompts, and only `--yes` gives consent. */
export function terminalAsk(consented: () => boolean): Ask {
  return async <Q extends Question>(question: Q) => {
    if (question.kind === 'confirm' && !question.beyondYes && consented()) return true as AnswerTo<Q>;
    if (process.stdin.isTTY && process.stderr.isTTY) return (await prompt(question)) as AnswerTo<Q>;
    if (question.kind !== 'confirm') return declined(question);
    const message = [question.title, question.message, question.detail].filter(Boolean).join('\n');
    throw new AppError('consent-needed', message, {
      hint: `There is no terminal to ask on. ${question.flags ?? 'Add --yes to agree.'}`,
    });
  };
}

function prompt(question: Question): Promise<boolean | 'alternative' | SecretAnswer | null> {
  if (question.kind === 'secret') return askSecrets(question);
  return question.kind === 'confirm' ? askConsent(question) : askHostKey(question);
}

async function askConsent(question: ConfirmQuestion): Promise<boolean | 'alternative'> {
  const { title, message, detail, confirmLabel, alternativeLabel, typeToConfirm } = question;
  say(title, message, detail);
  if (alternativeLabel) {
    say(`  1  ${alternativeLabel}`, `  2  ${confirmLabel}`);
    const choice = (await readLine('Type 1 or 2, or nothing to stop: ', true))?.trim();
    return choice === '1' ? 'alternative' : choice === '2';
  }
  if (typeToConfirm) return (await readLine(`Type ${typeToConfirm} to go on: `, true)) === typeToConfirm;
  return /^y(es)?$/i.test((await readLine(`${confirmLabel}? [y/N] `, true)) ?? '');
}

async function askHostKey({ host, keyType, fingerprint }: HostKeyQuestion): Promise<boolean> {
  say(`The SSH host ${host} is not known yet.`, `Its ${keyType} key has the fingerprint ${fingerprint}`);
  return (await readLine('Type yes if that is the fingerprint you expect: ', true)) === 'yes';
}

async function askSecrets({ title, message, prompts }: SecretQuestion): Promise<SecretAnswer | null> {
  say(title, message);
  const values: string[] = [];
  for (const { label, echo } of prompts) {
    const value = await readLine(`${label.replace(/[:\s]+$/, '')}: `, echo === true);
    if (value === undefined) return null;
    values.push(value);
  }
  return { values, save: false };
}

function say(...lines: (string | undefined)[]): void {
  process.stderr.write(`${lines.filter(Boolean).join('\n')}\n`);
}

/** `undefined` after Ctrl+C or Ctrl+D. */
async function readLine(label: string, echo: boolean): Promise<string | undefined> {
  const output = echo ? process.stderr : new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  if (!echo) process.stderr.write(label);
  const closed = new Promise<undefined>((resolve) => reader.once('close', () => resolve(undefined)));
  const line = await Promise.race([reader.question(label).catch(() => undefined), closed]);
  reader.close();
  if (!echo) process.stderr.write('\n');
  return line;
}
