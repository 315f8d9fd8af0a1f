import { createDecipheriv } from 'node:crypto';
import { type ProfileInput, ProfileSettings } from '@shared/connections/profile';
import { hostAndPort, parseConnectionUrl, parseTlsMode } from '@shared/connections/url';
import type { FoundConnection } from '@shared/contract/connections';
import {
  carried,
  type Fields,
  fields,
  groupOf,
  isOn,
  leftBehind,
  nearestColour,
  portOf,
  text,
  unusable,
} from './fields';

/** User names by connection or profile, then by what they are for. */
export type UserNames = Fields;

/** The same in every copy of DBeaver, and published in its source. */
const FILE_KEY = Buffer.from('babb4a9f774ab853c96c2d653dfe544a', 'hex');
const IV_BYTES = 16;
/** Driver properties that are read here, or that mean nothing outside Java. */
const KNOWN_PROPERTIES =
  /^(?:sslMode|useSSL|requireSSL|verifyServerCertificate|allowPublicKeyRetrieval|user|password)$/;

/** DBeaver keeps user names in credentials-config.json, beside the passwords. Only the names leave this function. */
export function readUserNames(file: Buffer): UserNames {
  try {
    const decipher = createDecipheriv('aes-128-cbc', FILE_KEY, file.subarray(0, IV_BYTES));
    const json = Buffer.concat([decipher.update(file.subarray(IV_BYTES)), decipher.final()]).toString();
    return fields(JSON.parse(json, (key, value) => (typeof value === 'object' || key === 'user' ? value : undefined)));
  } catch {
    // The project has a password of its own.
    return {};
  }
}

function jumpHosts(properties: Fields): string[] {
  const hosts: string[] = [];
  const count = Number(properties['jumpServer.count'] ?? Number.POSITIVE_INFINITY);
  for (let index = 0; index < count && isOn(properties[`jumpServer${index}.enabled`]); index++) {
    const [name, host, port] = ['name', 'host', 'port'].map((key) => text(properties[`jumpServer${index}.${key}`]));
    hosts.push(`${name ? `${name}@` : ''}${hostAndPort(host ?? '', portOf(port) ?? 22)}`);
  }
  return hosts;
}

function tunnelOf(handler: Fields, storedUser: string, notes: string[]): ProfileInput['ssh'] {
  const properties = fields(handler.properties);
  const method = text(properties.authType);
  const keyFile = method === 'PUBLIC_KEY' ? text(properties.keyPath) : '';
  const jumps = jumpHosts(properties);
  const user = text(handler.user) || storedUser;
  if (!user) notes.push('The SSH user could not be read.');
  if (method === 'PUBLIC_KEY' && !keyFile) notes.push('Its SSH key is kept inside DBeaver. Choose the key file.');
  if (jumps.some((_, index) => ![keyFile, ''].includes(text(properties[`jumpServer${index}.keyPath`]))))
    notes.push("Name the jump host's key in your ssh config.");
  return {
    host: text(properties.host),
    port: portOf(properties.port),
    user,
    auth: method === 'AGENT' ? 'agent' : method === 'PUBLIC_KEY' ? 'auto' : 'password',
    keyFile,
    jump: jumps.join(),
  };
}

function tlsOf(handler: Fields, driver: Fields, fromUrl: ProfileSettings['tls']): ProfileInput['tls'] {
  const own = isOn(handler.enabled) ? fields(handler.properties) : {};
  const wanted = [handler.enabled, driver.useSSL, driver.requireSSL].some(isOn) ? 'required' : fromUrl.mode;
  const verified = isOn(own['ssl.verify.server']) || isOn(driver.verifyServerCertificate);
  const named = text(driver.sslMode)
    .replace(/^disable$/i, 'off')
    .replace(/^trust$/i, 'required');
  return {
    mode: named ? parseTlsMode(named) : verified && wanted !== 'verify-identity' ? 'verify-ca' : wanted,
    caFile: text(own['ssl.ca.cert']) || fromUrl.caFile,
    certFile: text(own['ssl.client.cert']),
    keyFile: text(own['ssl.client.key']),
  };
}

/** The URL counts only where the user typed it. Otherwise DBeaver makes it from the fields. */
function addressOf(config: Fields): ProfileSettings {
  if (text(config.url) && (config.configurationType === 'URL' || !text(config.host)))
    return parseConnectionUrl(text(config.url)).settings;
  const port = portOf(config.port) ?? 3306;
  return { ...ProfileSettings.parse({}), host: text(config.host), port, database: text(config.database) };
}

function readConnection(id: string, source: Fields, file: Fields, users: UserNames): FoundConnection {
  const name = text(source.name);
  if (!/mysql|maria/i.test(`${source.provider} ${source.driver}`))
    return unusable(name, 'It is not for MySQL or MariaDB.');
  const config = fields(source.configuration);
  const profileName = text(config['config-profile']);
  const profile = fields(file['network-profiles'])[profileName];
  // Without its tunnel, the address could be that of another server.
  if (profileName && !profile) return unusable(name, `Its network profile, ${profileName}, is not in this file.`);
  const handlers = { ...fields(config.handlers), ...fields(fields(profile).handlers) };
  const userOf = (owner: string, purpose: string): string => text(fields(fields(users[owner])[purpose]).user);
  return carried(name, (notes) => {
    const { host, port, database, socketPath, tls, ...address } = addressOf(config);
    const driver = fields(config.properties);
    const user = text(config.user) || userOf(id, '#connection') || text(driver.user) || address.user;
    if (!user) notes.push('The user name could not be read. Edit the connection to give it.');
    const tunnel = fields(handlers.ssh_tunnel);
    const sshUser =
      userOf(`profile:${profileName}`, `network/ssh_tunnel/profile/${profileName}`) || userOf(id, 'network/ssh_tunnel');
    const ssh = isOn(tunnel.enabled) ? tunnelOf(tunnel, sshUser, notes) : null;
    const remote = ssh ? fields(tunnel.properties) : {};
    const type = fields(fields(file['connection-types'])[text(config.type)]);
    const production = config.type === 'prod' || /^prod/i.test(text(type.name));
    const colour = nearestColour(
      text(config.color ?? type.color)
        .split(',')
        .map(Number),
    );
    notes.push(...leftBehind(...unsupported(config, handlers)));
    return {
      ...{ database, socketPath, user, ssh, production },
      host: text(remote.remoteHost) || host,
      port: portOf(remote.remotePort) ?? port,
      group: groupOf(text(source.folder).split('/')),
      colour: colour ?? (production ? 'red' : null),
      readOnly: isOn(source['read-only']),
      tls: tlsOf(fields(handlers.mysql_ssl), driver, tls),
    };
  });
}

function unsupported(config: Fields, handlers: Fields): (string | false)[] {
  const enabled = (all: unknown): string[] =>
    Object.keys(fields(all)).filter((key) => isOn(fields(fields(all)[key]).enabled));
  const properties = Object.keys(fields(config.properties)).filter((key) => !KNOWN_PROPERTIES.test(key));
  const login = text(config['auth-model']);
  const bootstrap = fields(config.bootstrap);
  return [
    ...enabled(handlers)
      .filter((key) => key !== 'ssh_tunnel' && key !== 'mysql_ssl')
      .map((key) => `its ${key.replaceAll('_', ' ')}`),
    !/^$|native/.test(login) && `its login method (${login})`,
    text(fields(fields(handlers.mysql_ssl).properties)['ssl.method']) === 'KEYSTORE' && 'its Java keystore',
    enabled(config.events).length > 0 && 'its shell commands',
    Object.keys(fields(bootstrap.query)).length > 0 && 'its startup queries',
    bootstrap.autocommit === false && 'manual commit',
    properties.length > 0 && `its driver properties (${properties.join(', ')})`,
  ];
}

/** Reads DBeaver's data-sources.json. */
export function readDbeaver(file: Fields, users: UserNames): FoundConnection[] {
  return Object.entries(fields(file.connections)).map(([id, source]) =>
    readConnection(id, fields(source), file, users),
  );
}
