import { z } from 'zod';

const name = z.string().min(1).max(256);

/** A MariaDB role has an empty host. */
export const AccountName = z.strictObject({ user: z.string().max(256), host: z.string().max(256) });
export type AccountName = z.infer<typeof AccountName>;

/** Null stands for `*`. With no table, `database` is spelt as in GRANT, where `_` and `%` may be wildcards. */
export const Scope = z.strictObject({ database: name.nullable(), table: name.nullable() });
export type Scope = z.infer<typeof Scope>;

export const WHOLE_SERVER: Scope = { database: null, table: null };

const privilegeNames = z.array(z.string().regex(/^[A-Z][A-Z0-9_ ]*$/));

export const ScopeGrant = Scope.extend({ privileges: privilegeNames });
export type ScopeGrant = z.infer<typeof ScopeGrant>;

/** The part of an account's access that can be edited. Column, routine and proxy grants are left alone. */
export const Access = z.strictObject({
  grants: z.array(ScopeGrant),
  roles: z.array(AccountName),
  defaultRoles: z.array(AccountName),
});
export type Access = z.infer<typeof Access>;

/** The privileges that this server has at each level. */
export type PrivilegeLevels = Record<'server' | 'database' | 'table', string[]>;

export interface AccountAccess {
  access: Access;
  /** MySQL's partial revokes. */
  restrictions: ScopeGrant[];
  /** SHOW GRANTS, without password hashes. */
  statements: string[];
  /** Some of `statements` say things that `access` does not. */
  hasOthers: boolean;
  levels: PrivilegeLevels;
  /** Whether `_` and `%` in a database's name are wildcards. MySQL's partial_revokes turns that off. */
  wildcards: boolean;
  manyDefaultRoles: boolean;
}

export const ACCOUNT_LIMITS = [
  'MAX_USER_CONNECTIONS',
  'MAX_CONNECTIONS_PER_HOUR',
  'MAX_QUERIES_PER_HOUR',
  'MAX_UPDATES_PER_HOUR',
] as const;

export const AccountSettings = z.strictObject({
  /** Zero is no limit. MariaDB takes -1 connections at once for none at all. */
  limits: z.record(
    z.enum(ACCOUNT_LIMITS),
    z
      .int()
      .min(-1)
      .max(2 ** 32),
  ),
  tls: z.union([
    z.enum(['NONE', 'SSL', 'X509']),
    z.strictObject({ issuer: z.string(), subject: z.string(), cipher: z.string() }),
  ]),
  /** How long a password lasts. Null follows the server, and zero is for ever. */
  passwordDays: z.int().min(0).max(65_535).nullable(),
});
export type AccountSettings = z.infer<typeof AccountSettings>;

export const MAINTENANCE = ['ANALYZE', 'OPTIMIZE', 'CHECK'] as const;

const account = AccountName;

export const Action = z.discriminatedUnion('do', [
  z.strictObject({
    do: z.literal('kill'),
    id: z.string().regex(/^\d+$/),
    statementOnly: z.boolean(),
    /** The server whose list showed the id. Without it, the one that was listed last. */
    server: z.string().nullable().optional(),
  }),
  z.strictObject({
    do: z.literal('set-variable'),
    name: z.string().regex(/^\w+(?:\.\w+)?$/),
    /** Null for the default. */
    value: z.string().nullable(),
    persist: z.boolean(),
  }),
  z.strictObject({
    do: z.literal('maintain'),
    operation: z.enum(MAINTENANCE),
    database: name,
    tables: z.array(name).min(1),
  }),
  z.strictObject({ do: z.literal('drop-index'), database: name, table: name, index: name }),
  z.strictObject({ do: z.literal('create-user'), account, password: z.string() }),
  z.strictObject({ do: z.literal('create-role'), name }),
  z.strictObject({ do: z.literal('set-password'), account, password: z.string() }),
  z.strictObject({ do: z.literal('lock'), account, locked: z.boolean() }),
  z.strictObject({ do: z.literal('expire-password'), account }),
  z.strictObject({ do: z.literal('rename-account'), account, to: account }),
  z.strictObject({ do: z.literal('clone-account'), account, to: account, password: z.string().min(1) }),
  z.strictObject({ do: z.literal('change-settings'), account, before: AccountSettings, after: AccountSettings }),
  z.strictObject({ do: z.literal('drop-account'), account, isRole: z.boolean() }),
  z.strictObject({ do: z.literal('change-access'), account, before: Access, after: Access }),
]);
export type Action = z.infer<typeof Action>;
