import { z } from 'zod';

const text = z.string().max(4096).default('');
const port = z.number().int().min(1).max(65535);

export const PROFILE_COLOURS = ['red', 'orange', 'yellow', 'green', 'teal', 'blue', 'violet', 'pink'] as const;
export type ProfileColour = (typeof PROFILE_COLOURS)[number];

export const TLS_MODES = ['off', 'preferred', 'required', 'verify-ca', 'verify-identity'] as const;

/** Empty fields are filled from the ssh config, then from OpenSSH's defaults. */
export const SshSettings = z.strictObject({
  host: z.string().trim().min(1).max(255),
  port: port.nullable().default(null),
  user: text,
  /** `auto` tries the agent, the key files, then whatever the server asks for. */
  auth: z.enum(['auto', 'password', 'key', 'agent']).default('auto'),
  keyFile: text,
  agentSocket: text,
  /** Jump hosts, spelt as for ProxyJump. */
  jump: text,
  configFile: text,
  knownHostsFile: text,
  /** Run the system's `ssh` instead of speaking SSH ourselves. */
  system: z.boolean().optional(),
});
export type SshSettings = z.output<typeof SshSettings>;

export const TlsSettings = z.strictObject({
  mode: z.enum(TLS_MODES).default('preferred'),
  caFile: text,
  certFile: text,
  keyFile: text,
});
export type TlsSettings = z.output<typeof TlsSettings>;

/** How to reach a server. It never holds a secret. */
export const ProfileSettings = z.strictObject({
  name: z.string().trim().max(200).default(''),
  group: z.string().trim().max(200).default(''),
  /** A Mantine colour name. */
  colour: z.enum(PROFILE_COLOURS).nullable().default(null),
  production: z.boolean().default(false),
  readOnly: z.boolean().default(false),
  host: z.string().trim().min(1).max(255).default('127.0.0.1'),
  port: port.default(3306),
  /** A Unix socket or a named pipe, used instead of host and port. With SSH it is on the SSH host. */
  socketPath: text,
  user: text,
  /** Ask for the password at once, instead of first trying without one. */
  needsPassword: z.boolean().default(false),
  database: text,
  /** The id of the connection, or of the sandbox, on which to rehearse for this one. Without it one is chosen. */
  scratchServer: z.string().min(1).max(200).optional(),
  ssh: SshSettings.nullable().default(null),
  tls: TlsSettings.prefault({}),
  /** False waits for each reply before the next command. Otherwise we find out whether the server needs that. */
  pipelining: z.boolean().optional(),
  /** The server may ask for the password itself, which it then gets through TLS or a tunnel only. */
  cleartext: z.boolean().optional(),
  /** A shell command that prints the password. It runs for each login, once the user has allowed it. */
  passwordCommand: z.string().trim().max(4096).optional(),
  /** Run in each new session of the editor and of the `query` command. */
  startupSql: z.string().max(20_000).optional(),
});
export type ProfileSettings = z.output<typeof ProfileSettings>;
export type ProfileInput = z.input<typeof ProfileSettings>;

export const Profile = ProfileSettings.extend({ id: z.string().min(1) });
export type Profile = z.output<typeof Profile>;

export function isLoopbackHost(host: string): boolean {
  return /^(?:localhost|127(?:\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}
