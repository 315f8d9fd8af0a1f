import type { Flavor } from '@shared/sql/flavor';
import { parseSqlMode, quoteString, type SqlMode } from '@shared/sql/quote';
import type { Expectation } from './deferred';
import type { Dialled } from './dialler';
import { isBehindProxy } from './kill-query';
import { STATUS } from './protocol/replies';
import type { Wire } from './protocol/wire';

/** What is known of a session without asking the server, which reports changes with each reply. */
export abstract class SessionState {
  readonly flavor: Flavor;
  protected connection: Dialled;

  constructor(connection: Dialled, flavor: Flavor) {
    this.connection = connection;
    this.flavor = flavor;
  }

  /** The connection has dropped, or the session was closed. */
  abstract get lost(): boolean;

  /** What a statement that has not been answered yet will set. */
  protected abstract expected(key: keyof Expectation): string | undefined;

  get threadId(): number {
    return this.connection.threadId;
  }

  /** Which server this is, of those that the address may lead to. Null if it would not say. */
  get server(): string | null {
    return this.connection.server;
  }

  /** A proxy numbers the connections in its own way. */
  get proxied(): boolean {
    return isBehindProxy(this.connection);
  }

  /** The current database, following USE. */
  get database(): string | null {
    return this.expected('database') ?? this.wire.state.database;
  }

  get inTransaction(): boolean {
    return !this.lost && this.hasStatus(STATUS.inTransaction);
  }

  get autocommit(): boolean {
    return this.hasStatus(STATUS.autocommit);
  }

  /** How the server reads quotes and backslashes now. */
  get mode(): SqlMode {
    const mode = parseSqlMode(this.sqlMode);
    if (this.expected('sqlMode') !== undefined) return mode;
    return { ...mode, noBackslashEscapes: this.hasStatus(STATUS.noBackslashEscapes) };
  }

  get sqlMode(): string {
    return this.expected('sqlMode') ?? this.wire.state.variables.get('sql_mode') ?? '';
  }

  /** The character set in which the server reads statements. */
  get charset(): string {
    return this.expected('charset') ?? this.wire.state.variables.get('character_set_client') ?? 'utf8mb4';
  }

  get timeZone(): string {
    return this.wire.state.variables.get('time_zone') ?? '';
  }

  /** A string literal that is right for the session's sql_mode. */
  quote(text: string): string {
    return quoteString(text, this.mode);
  }

  protected get wire(): Wire {
    return this.connection.wire;
  }

  protected hasStatus(flag: number): boolean {
    return (this.wire.state.status & flag) !== 0;
  }
}
