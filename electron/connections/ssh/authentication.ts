import { type AppError, cancelledError } from '@shared/base/error';
import ssh2, { type AnyAuthMethod, type BaseAgent, type ParsedKey, type Prompt } from 'ssh2';
import type { Platform } from '../../core/platform';
import type { Credentials, TypedSecret } from '../credentials';
import { stageError } from '../transport';
import type { Hop } from './hops';
import { openSshHeader } from './key-formats';
import { loadPrivateKey, readKeyText } from './private-key';

export interface SshContext {
  platform: Platform;
  credentials: Credentials;
  /** Keys by path, so that a reconnect or a second hop asks for no passphrase again. */
  unlockedKeys: Map<string, ParsedKey>;
}

type Attempts = AsyncGenerator<AnyAuthMethod, void>;

const TYPED_TRIES = 3;

/** Offers one key of an agent, and notes whether the server went on to ask for its signature. */
class OneKeyAgent extends ssh2.BaseAgent<ParsedKey> {
  signed = false;
  readonly #agent: BaseAgent;
  readonly #key: ParsedKey;

  constructor(agent: BaseAgent, key: ParsedKey) {
    super();
    this.#agent = agent;
    this.#key = key;
  }

  getIdentities(done: (error: Error | undefined, keys: ParsedKey[]) => void): void {
    done(undefined, [this.#key]);
  }

  sign(...args: unknown[]): void {
    this.signed = true;
    Reflect.apply(this.#agent.sign, this.#agent, args);
  }
}

/** Decides what to offer one SSH host next, as `ssh` would: keys, then the server's prompts, then a password. */
export class Authentication {
  /** The methods that the server will take now. */
  allowed: readonly string[] = [];
  /** The last attempt was accepted, and the server wants another factor. */
  partial = false;
  readonly #hop: Hop;
  readonly #context: SshContext;
  readonly #fail: (error: unknown) => void;
  readonly #address: string;
  readonly #passwordName: string;
  readonly #refused = new Set<string>();
  readonly #offered: Buffer[] = [];
  #obstacle: unknown;
  #typed: TypedSecret | null = null;
  #knownPasswordUsed = false;

  constructor(hop: Hop, context: SshContext, fail: (error: unknown) => void) {
    this.#hop = hop;
    this.#context = context;
    this.#fail = fail;
    this.#address = `${hop.user}@${hop.host}`;
    // The profile's password is never shown to a jump host.
    this.#passwordName = hop.final ? 'sshPassword' : `sshPassword:${this.#address}:${hop.port}`;
  }

  async *attempts(): Attempts {
    yield { type: 'none', username: this.#hop.user };
    const methods = new Map([
      ['publickey', this.#keys()],
      ['keyboard-interactive', this.#prompts()],
      ['password', this.#passwords()],
    ]);
    for (;;) {
      const [name, attempts] = [...methods].find(([method]) => this.allowed.includes(method)) ?? [];
      if (!name || !attempts) throw this.failure();
      const next = await attempts.next();
      if (next.done) methods.delete(name);
      else yield next.value;
      if (this.partial) this.#refused.clear();
    }
  }

  async succeeded(): Promise<void> {
    await this.#typed?.keep();
  }

  failure(): unknown {
    if (this.#obstacle && this.#refused.size === 0) return this.#obstacle;
    const refused = [...this.#refused].join(', ');
    const message = refused
      ? `The SSH server refused ${refused} for ${this.#address}.`
      : `There was nothing to log in to ${this.#address} with.`;
    const hint = `The server accepts: ${this.allowed.join(', ')}. Check the user name, and the password or that the key is in that user's authorized_keys. A certificate or Kerberos needs the system's ssh.`;
    return stageError('ssh', 'ssh-refused', message, hint);
  }

  async *#keys(): Attempts {
    const { auth, keyFile, identityFiles } = this.#hop;
    if (auth === 'password') return;
    if (keyFile && auth !== 'agent') yield* this.#keyFile(keyFile, true);
    if (auth !== 'key') yield* this.#agentKeys();
    if (auth === 'agent') return;
    for (const path of identityFiles) yield* this.#keyFile(path, false);
  }

  async *#keyFile(path: string, chosen: boolean): Attempts {
    const { credentials, unlockedKeys } = this.#context;
    let key = unlockedKeys.get(path);
    try {
      const text = key ? '' : await readKeyText(path);
      if (text === undefined && chosen) {
        throw stageError('ssh', 'bad-ssh-key', `The key ${path} does not exist.`, 'Check the path.');
      }
      if (text === undefined || this.#wasOffered(key?.getPublicSSH() ?? openSshHeader(text)?.publicKey)) return;
      key ??= await loadPrivateKey(text, path, credentials, chosen ? 'sshPassphrase' : `sshPassphrase:${path}`);
    } catch (error) {
      if (chosen) throw error;
      this.#obstacle ??= error;
      return;
    }
    unlockedKeys.set(path, key);
    this.#offered.push(key.getPublicSSH());
    this.#refused.add(`the key ${path}`);
    yield { type: 'publickey', username: this.#hop.user, key };
  }

  #wasOffered(publicKey: Buffer | undefined): boolean {
    return this.#offered.some((offered) => publicKey?.equals(offered));
  }

  async *#agentKeys(): Attempts {
    const { agents, auth, user: username, identitiesOnly, identityFiles } = this.#hop;
    const wanted = identitiesOnly ? await publicKeysOf(identityFiles) : null;
    for (const socket of agents) {
      const agent = ssh2.createAgent(socket);
      for (const key of await agentIdentities(agent)) {
        if (wanted && !wanted.some((publicKey) => publicKey.equals(key.getPublicSSH()))) continue;
        const offer = new OneKeyAgent(agent, key);
        this.#offered.push(key.getPublicSSH());
        this.#refused.add("the agent's keys");
        yield { type: 'agent', username, agent: offer };
        if (!offer.signed) continue;
        // ssh2 hides a partial success from us after an agent's key, so ask the server what it wants now.
        this.#refused.clear();
        yield { type: 'none', username };
      }
    }
    if (auth === 'agent' && this.#offered.length === 0) throw noAgentKeys(agents);
  }

  async #password(again: boolean): Promise<string | null> {
    const { credentials } = this.#context;
    const known = await credentials.known(this.#passwordName);
    if (known !== null && !this.#knownPasswordUsed) {
      this.#knownPasswordUsed = true;
      return known;
    }
    if (credentials.wasGiven(this.#passwordName)) return null;
    this.#typed = await credentials.ask(this.#passwordName, {
      title: 'SSH login',
      message: again ? 'The SSH server refused that password. Try again.' : undefined,
      label: `SSH password for ${this.#address}`,
    });
    return this.#typed?.value ?? null;
  }

  /** With a key or an agent chosen, a refused key is reported; only a second factor is asked for. */
  get #mayAsk(): boolean {
    return this.#hop.auth === 'auto' || this.#hop.auth === 'password' || this.#refused.size === 0;
  }

  async *#passwords(): Attempts {
    if (!this.#mayAsk || this.#refused.has('the password')) return;
    for (let tries = 0; tries < TYPED_TRIES; tries++) {
      const password = await this.#password(tries > 0);
      if (password === null) break;
      this.#refused.add('the password');
      yield { type: 'password', username: this.#hop.user, password };
    }
  }

  async *#prompts(): Attempts {
    if (!this.#mayAsk) return;
    for (let tries = 0, prompted = true; tries < TYPED_TRIES && prompted; tries++) {
      prompted = false;
      yield {
        type: 'keyboard-interactive',
        username: this.#hop.user,
        prompt: (title, instructions, _language, prompts, finish) => {
          prompted = true;
          this.#answer(title, instructions, prompts, tries > 0).then(finish, this.#fail);
        },
      };
    }
  }

  async #answer(title: string, instructions: string, prompts: Prompt[], again: boolean): Promise<string[]> {
    if (prompts.length === 1 && /^\s*password\b[^\n]*:\s*$/i.test(prompts[0]?.prompt ?? '')) {
      const password = await this.#password(again);
      if (password === null) throw this.failure();
      this.#refused.add('the password');
      return [password];
    }
    const answer = await this.#context.platform.ask({
      kind: 'secret',
      title: `SSH login to ${this.#address}`,
      message:
        [again ? 'That was refused. Try again.' : '', title, instructions].filter(Boolean).join(' ') || undefined,
      prompts: prompts.map(({ prompt, echo }) => ({ label: prompt.trim().replace(/:$/, ''), echo })),
    });
    if (!answer) throw this.#context.platform.kind === 'cli' ? this.failure() : cancelledError();
    this.#refused.add('the answer');
    return answer.values;
  }
}

function agentIdentities(agent: BaseAgent): Promise<ParsedKey[]> {
  return new Promise((resolve) => agent.getIdentities((_error, keys) => resolve((keys ?? []) as ParsedKey[])));
}

/** For IdentitiesOnly, where a file may be just the public half of a key that an agent holds. */
async function publicKeysOf(paths: readonly string[]): Promise<Buffer[]> {
  const texts = await Promise.all(paths.flatMap((path) => [path, `${path}.pub`]).map(readKeyText));
  return texts.map((text = '') => openSshHeader(text)?.publicKey ?? Buffer.from(text.split(' ')[1] ?? '', 'base64'));
}

function noAgentKeys(agents: readonly string[]): AppError {
  const message =
    agents.length > 0 ? `No agent with a usable key answers at ${agents.join(' or ')}.` : 'No SSH agent was found.';
  const hint = "Add an RSA, ECDSA or Ed25519 key with ssh-add, or set the agent's socket in the connection.";
  return stageError('ssh', 'no-agent', message, hint);
}
