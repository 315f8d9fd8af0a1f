import type { Framework } from '@shared/forge/dialects';
import { isAbsent, toBool, Unreadable, type Value } from '@shared/php/values';
import { type DatabaseGroup, defaultGroup } from '../../migrations/execute';
import { at, textOf } from './config-reader';

const KEYS = {
  ci3: {
    prefix: 'dbprefix',
    charset: 'char_set',
    collation: 'dbcollat',
    strict: 'stricton',
    driver: 'dbdriver',
    dsn: 'dsn',
  },
  ci4: {
    prefix: 'DBPrefix',
    charset: 'charset',
    collation: 'DBCollat',
    strict: 'strictOn',
    driver: 'DBDriver',
    dsn: 'DSN',
  },
};

type Login = Record<'host' | 'port' | 'user' | 'password' | 'database' | 'driver', string | undefined>;

function loginInDsn(dsn: string): Partial<Login> {
  if (/^mysql:\w+=/.test(dsn)) {
    const parts = new URLSearchParams(dsn.slice('mysql:'.length).replaceAll(';', '&'));
    return {
      driver: 'mysql',
      host: parts.get('host') ?? undefined,
      port: parts.get('port') ?? undefined,
      database: parts.get('dbname') ?? undefined,
    };
  }
  try {
    const url = new URL(dsn);
    const [user, password, database] = [url.username, url.password, url.pathname.slice(1)].map(decodeURIComponent);
    return { driver: url.protocol, host: url.hostname, port: url.port, user, password, database };
  } catch {
    return {};
  }
}

function loginOf(settings: Value | undefined, keys: (typeof KEYS)['ci3'], production: boolean): DatabaseGroup['login'] {
  if (['hostname', 'port', 'username', 'database'].some((key) => at(settings, key) instanceof Unreadable))
    return undefined;
  const text = (key: string): string | undefined => textOf(at(settings, key));
  const { host, port, user, password, database, driver }: Login = {
    host: text('hostname'),
    port: text('port'),
    user: text('username'),
    password: text('password'),
    database: text('database'),
    driver: text(keys.driver),
    ...loginInDsn(text(keys.dsn) ?? ''),
  };
  if (!database || !/^mysql/i.test(driver ?? 'mysql')) return undefined;
  const [, name = host, ownPort] = /^([^:]+):(\d+)$/.exec(host ?? '') ?? [];
  const number = Number(ownPort ?? port);
  const place = name?.startsWith('/')
    ? { socketPath: name }
    : { host: name || 'localhost', port: number > 0 && number < 65536 ? number : 3306 };
  return { ...place, user: user ?? '', password: password ?? '', database, production };
}

/** Reads one group's array. */
export function readGroup(
  framework: Framework,
  name: string,
  settings: Value | undefined,
  production: boolean,
): DatabaseGroup {
  const fallback = defaultGroup(framework, name);
  if (isAbsent(settings)) return fallback;
  const keys = KEYS[framework === 'ci4' ? 'ci4' : 'ci3'];
  const word = (key: string): string | undefined => /^\w*$/.exec(textOf(at(settings, key)) ?? '?')?.[0];
  const [prefix, strict] = [at(settings, keys.prefix), at(settings, keys.strict)];
  return {
    name,
    prefix: prefix instanceof Unreadable ? undefined : (textOf(prefix) ?? ''),
    charset: word(keys.charset) ?? fallback.charset,
    collation: word(keys.collation) ?? fallback.collation,
    strict: isAbsent(strict) || strict instanceof Unreadable || framework === 'ee' ? null : toBool(strict),
    login: loginOf(settings, keys, production),
  };
}
