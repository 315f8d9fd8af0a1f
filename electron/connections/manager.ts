import { randomUUID } from 'node:crypto';
import { AppError, type ErrorInfo, isCancelled, toErrorInfo } from '@shared/base/error';
import { type Profile, type ProfileInput, ProfileSettings } from '@shared/connections/profile';
import { describeAddress, parseConnectionUrl } from '@shared/connections/url';
import { notice, SANDBOX_ID } from '@shared/contract/app';
import { type ConnectionSummary, connectionsChanged, type Secrets } from '@shared/contract/connections';
import type { AppEvent } from '@shared/contract/route';
import type { JsonStore } from '../core/json-store';
import type { Platform } from '../core/platform';
import { Credentials } from './credentials';
import type { Link } from './link';
import { profileStore } from './profile-store';
import { TestedSecrets } from './tested-secrets';

export interface ManagerOptions {
  platform: Platform;
  emit<Payload>(event: AppEvent<Payload>, payload: Payload): void;
}

export interface TransientOptions {
  id?: string;
  name?: string;
  readOnly?: boolean;
  secrets?: Secrets;
  /** The saved profile whose stored secrets this connection may use. */
  savedAs?: string;
  /** For the app's own use, and so left out of `list`. */
  unlisted?: boolean;
}

interface Transient {
  profile: Profile;
  secrets: Secrets;
  savedAs: string | null;
  unlisted?: boolean;
}

interface Slot {
  opening: Promise<Link>;
  attempt: AbortController;
  link?: Link;
}

/** Knows every connection, saved or not, and holds one link for each that is open. */
export class ConnectionManager {
  readonly saved: JsonStore<Profile[]>;
  readonly tested = new TestedSecrets();
  readonly #options: ManagerOptions;
  readonly #transients = new Map<string, Transient>();
  readonly #slots = new Map<string, Slot>();
  readonly #failures = new Map<string, ErrorInfo>();
  readonly #handedOver = new Map<string, Secrets>();
  readonly #hooks: ((link: Link) => unknown)[] = [];

  constructor(options: ManagerOptions) {
    this.#options = options;
    this.saved = profileStore(options.platform.dataDir);
    options.platform.onResume?.(() => {
      for (const { link } of this.#slots.values()) void link?.check();
    });
  }

  /** Connects if need be. */
  link(connectionId: string): Promise<Link> {
    const existing = this.#slots.get(connectionId);
    if (existing) return existing.opening;
    const attempt = new AbortController();
    const slot: Slot = { opening: this.#open(connectionId, attempt.signal), attempt };
    this.#slots.set(connectionId, slot);
    this.#failures.delete(connectionId);
    this.announce(connectionId);
    slot.opening.then(
      (link) => this.#opened(connectionId, slot, link),
      (error: unknown) => this.#failed(connectionId, slot, error),
    );
    return slot.opening;
  }

  /** Runs `hook` in the background on each new link. A failure of the hook is its own affair. */
  onLink(hook: (link: Link) => unknown): void {
    this.#hooks.push(hook);
  }

  /** Gives an unsaved connection an id. */
  addTransient(source: string | (ProfileInput & Secrets), options: TransientOptions = {}): string {
    const { settings, secrets } = readSource(source);
    const id = options.id ?? randomUUID();
    const name = options.name ?? (settings.name || describeAddress(settings));
    const profile = { ...settings, id, name, readOnly: options.readOnly || settings.readOnly };
    void this.disconnect(id);
    this.#transients.set(id, {
      profile,
      secrets: { ...secrets, ...options.secrets },
      savedAs: options.savedAs ?? null,
      unlisted: options.unlisted,
    });
    this.announce(id);
    return id;
  }

  async removeTransient(connectionId: string): Promise<void> {
    this.#transients.delete(connectionId);
    await this.disconnect(connectionId);
  }

  async profile(connectionId: string): Promise<Profile> {
    const profile =
      this.#transients.get(connectionId)?.profile ?? (await this.saved.read()).find(({ id }) => id === connectionId);
    if (profile) return profile;
    throw connectionId === SANDBOX_ID
      ? new AppError('unknown-connection', 'The sandbox is not running.', { hint: 'Start it, and try again.' })
      : new AppError('unknown-connection', 'This connection no longer exists.', { hint: 'Choose another connection.' });
  }

  /** The secrets that an unsaved connection was added with. */
  givenSecrets(connectionId: string): Secrets {
    return this.#transients.get(connectionId)?.secrets ?? {};
  }

  async list(): Promise<ConnectionSummary[]> {
    const transients = [...this.#transients.values()].filter(({ unlisted }) => !unlisted).map(({ profile }) => profile);
    return [...(await this.saved.read()), ...transients].map((profile) => this.summarise(profile));
  }

  summarise(profile: Profile): ConnectionSummary {
    const { id, name, group, colour, production, readOnly, database } = profile;
    const slot = this.#slots.get(id);
    const failure = this.#failures.get(id);
    return {
      ...{ id, name, group, colour, production, readOnly, database },
      transient: this.#transients.has(id),
      address: describeAddress(profile),
      tunnel: profile.ssh?.host ?? null,
      state: slot ? (slot.link?.state ?? 'connecting') : failure ? 'failed' : 'disconnected',
      serverVersion: slot?.link?.serverVersion ?? null,
      error: slot?.link?.error ?? failure ?? null,
    };
  }

  /** The link, if the connection is open now. */
  openLink(connectionId: string): Link | undefined {
    return this.#slots.get(connectionId)?.link;
  }

  openLinks(): Link[] {
    return [...this.#slots.values()].flatMap(({ link }) => link ?? []);
  }

  /** Secrets for the next link alone: those typed into the dialog where there is no store to keep them. */
  handOver(connectionId: string, secrets: Secrets): void {
    this.#handedOver.set(connectionId, secrets);
  }

  announce(connectionId: string): void {
    this.#options.emit(connectionsChanged, { connectionId });
  }

  async disconnect(connectionId: string): Promise<void> {
    const slot = this.#slots.get(connectionId);
    this.#slots.delete(connectionId);
    this.#failures.delete(connectionId);
    this.announce(connectionId);
    slot?.attempt.abort();
    await slot?.link?.close();
  }

  /** Gives up the links that are still connecting. Those that are open stay, for cleaning up. */
  stopConnecting(): void {
    for (const { attempt } of this.#slots.values()) attempt.abort();
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.#slots.keys()].map((id) => this.disconnect(id)));
  }

  async #open(connectionId: string, signal: AbortSignal): Promise<Link> {
    const { platform } = this.#options;
    // Commands that never connect do not pay for loading the driver.
    const [profile, { Link }] = await Promise.all([this.profile(connectionId), import('./link')]);
    const transient = this.#transients.get(connectionId);
    const credentials = transient
      ? new Credentials(platform, transient.savedAs, transient.secrets)
      : new Credentials(platform, connectionId, this.#handedOver.get(connectionId));
    this.#handedOver.delete(connectionId);
    const onChange = (): void => {
      this.announce(connectionId);
      const link = this.openLink(connectionId);
      if (link?.state !== 'connected') return;
      this.#options.emit(notice, { level: 'info', message: `${link.profile.name} is connected again.` });
    };
    return Link.open({ profile, credentials, platform, signal, onChange });
  }

  #opened(connectionId: string, slot: Slot, link: Link): void {
    if (this.#slots.get(connectionId) !== slot) {
      void link.close();
      return;
    }
    slot.link = link;
    this.announce(connectionId);
    for (const hook of this.#hooks) void (async () => hook(link))().catch(() => undefined);
  }

  #failed(connectionId: string, slot: Slot, error: unknown): void {
    if (this.#slots.get(connectionId) !== slot) return;
    this.#slots.delete(connectionId);
    if (!isCancelled(error)) this.#failures.set(connectionId, toErrorInfo(error));
    this.announce(connectionId);
  }
}

function readSource(source: string | (ProfileInput & Secrets)): { settings: ProfileSettings; secrets: Secrets } {
  if (typeof source === 'string') {
    const { settings, password } = parseConnectionUrl(source);
    return { settings, secrets: { password } };
  }
  const { password, sshPassword, sshPassphrase, ...settings } = source;
  return { settings: ProfileSettings.strip().parse(settings), secrets: { password, sshPassword, sshPassphrase } };
}
