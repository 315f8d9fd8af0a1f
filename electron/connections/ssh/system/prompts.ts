import type { SshSettings } from '@shared/connections/profile';
import { warnUser } from '../../../core/notices';
import { resolveUserPath } from '../../../core/paths';
import type { Platform } from '../../../core/platform';
import type { Credentials, TypedSecret } from '../../credentials';
import { stageError } from '../../transport';
import type { Prompt } from './askpass';

export interface PromptContext {
  platform: Platform;
  credentials: Credentials;
}

const TITLE = 'SSH login';
const HOST_KEY =
  /^The authenticity of host '(\S+)[^']*' can't be established[\s\S]*?^(\S+) key fingerprint is:? ([^\s.]+)/m;
const PASSPHRASE = /^Enter passphrase for (?:key )?['"]?(.*?)['"]?: ?$/;
const PASSWORD = /^(?:\S+'s password|(?:\(\S+\) )?password(?: for \S+)?): ?$/i;
/** ssh cuts a key's path off here. */
const SHOWN_PATH = 100;

/** Answers the prompts of one run of ssh, from what is known or by asking the user. */
export class Prompts {
  readonly #ssh: SshSettings;
  readonly #context: PromptContext;
  readonly #marksServerPrompts: boolean;
  readonly #seen = new Set<string>();
  readonly #typed = new Map<string, TypedSecret>();
  /** A key that was passed over for want of its passphrase. */
  lockedKey: string | undefined;

  /** An old ssh does not mark a server's prompts, so one could pose as the prompt for a passphrase. */
  constructor(ssh: SshSettings, context: PromptContext, marksServerPrompts: boolean) {
    this.#ssh = ssh;
    this.#context = context;
    this.#marksServerPrompts = marksServerPrompts;
  }

  /** Throws where the login should stop: ssh would take a refusal for an empty password, and send that. */
  async answer({ text, kind }: Prompt, fromJumpHost: boolean): Promise<string | null> {
    if (kind === 'none') {
      warnUser(/^Confirm user presence/.test(text) ? `Touch your security key to log in to ${this.#ssh.host}.` : text);
      return null;
    }
    const hostKey = HOST_KEY.exec(text);
    if (hostKey?.index === 0) return this.#trust(hostKey);
    if (kind === 'confirm' || /\(yes\/no[^)]*\)[?:] ?$/.test(text)) return this.#confirm(text);
    const key = PASSPHRASE.exec(text)?.[1];
    if (key !== undefined && this.#marksServerPrompts) return this.#passphrase(key);
    const value = PASSWORD.test(text)
      ? await this.#reusable(fromJumpHost ? `jump ${text}` : 'sshPassword', text)
      : await this.#once(text);
    if (value !== null) return value;
    const hint = 'Connect again and answer it. On the command line, that needs a terminal.';
    throw stageError('ssh', 'ssh-unanswered', `ssh asked "${text.trim()}" and got no answer.`, hint);
  }

  /** Call once the login has worked. */
  async succeeded(): Promise<void> {
    for (const typed of this.#typed.values()) await typed.keep();
  }

  async #trust([, host = '', keyType = '', fingerprint = '']: string[]): Promise<string> {
    if (await this.#context.platform.ask({ kind: 'host-key', host, keyType, fingerprint })) return 'yes';
    const message = `The host key of ${host} is not known: ${keyType} ${fingerprint}.`;
    const hint = "Check the fingerprint with the host's administrator, then accept it in the window or in a terminal.";
    throw stageError('ssh', 'host-key-unknown', message, hint);
  }

  async #confirm(message: string): Promise<string> {
    const flags = 'Run ssh to this host once, and answer it there.';
    const question = { kind: 'confirm', title: TITLE, message, confirmLabel: 'Yes', beyondYes: true, flags } as const;
    return (await this.#context.platform.ask(question)) ? 'yes' : 'no';
  }

  async #passphrase(key: string): Promise<string | null> {
    const chosen = this.#ssh.keyFile && resolveUserPath(this.#ssh.keyFile).replaceAll('\\', '/');
    const isChosen = chosen.slice(0, SHOWN_PATH).startsWith(key.replace(/\uFFFD$/, '')) && chosen !== '';
    const name = isChosen ? 'sshPassphrase' : `passphrase ${key}`;
    const value = await this.#reusable(name, `Passphrase for ${key}`, 'sshPassphrase');
    if (value === null) this.lockedKey = key;
    return value;
  }

  /** What is known is tried once. The same prompt again means that it was refused. */
  async #reusable(name: string, label: string, otherName = name): Promise<string | null> {
    const { credentials } = this.#context;
    const again = this.#seen.has(name);
    this.#seen.add(name);
    this.#typed.delete(name);
    const known = again ? null : ((await credentials.known(name)) ?? (await credentials.known(otherName)));
    if (known !== null) return known;
    if (credentials.wasGiven(name)) {
      const message = `The SSH ${name === 'sshPassphrase' ? 'passphrase' : 'password'} was refused.`;
      throw stageError('ssh', 'ssh-refused', message, 'Correct it, or leave it empty to be asked.');
    }
    const message = again ? 'That was refused. Try again.' : undefined;
    const typed = await credentials.ask(name, { title: TITLE, message, label: label.replace(/: ?$/, '') });
    if (typed) this.#typed.set(name, typed);
    return typed?.value ?? null;
  }

  /** A PIN or a one-time code, which is never kept. */
  async #once(text: string): Promise<string | null> {
    const lines = text.trim().split(/\r?\n/);
    const prompts = [{ label: (lines.pop() ?? '').replace(/:$/, '') }];
    const message = lines.join('\n') || undefined;
    return (await this.#context.platform.ask({ kind: 'secret', title: TITLE, message, prompts }))?.values[0] ?? null;
  }
}
