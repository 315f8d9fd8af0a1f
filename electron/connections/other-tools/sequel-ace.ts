import type { ProfileColour } from '@shared/connections/profile';
import type { FoundConnection } from '@shared/contract/connections';
import { carried, type Fields, fields, groupOf, isOn, leftBehind, NO_SOCKET_PATH, portOf, text } from './fields';
import { parseXml, type XmlElement } from './xml';

const TYPES = ['tcp', 'socket', 'ssh', 'aws', 'vault'] as const;
const COLOURS: ProfileColour[] = ['red', 'orange', 'yellow', 'green', 'blue', 'violet'];

function plistValue({ name, children, text }: XmlElement): unknown {
  if (name === 'array' || name === 'plist') return children.map(plistValue);
  if (name !== 'dict') return name === 'true' || text;
  return Object.fromEntries(
    children.flatMap((value, index) => (index % 2 ? [[children[index - 1]?.text, plistValue(value)]] : [])),
  );
}

function readFavourite(favourite: Fields, folders: string[]): FoundConnection {
  const file = (key: string): string => (isOn(favourite[`${key}Enabled`]) ? text(favourite[key]) : '');
  return carried(text(favourite.name), (notes) => {
    const type = TYPES[Number(text(favourite.type))];
    if (!type) throw new Error('Its connection type is not supported.');
    const socketPath = text({ socket: favourite.socket, ssh: favourite.sshRemoteSocketPath }[type as string]);
    if (type === 'socket' && !socketPath) notes.push(NO_SOCKET_PATH);
    if (type === 'aws' || type === 'vault')
      notes.push(
        `It logs in through ${type === 'aws' ? 'AWS IAM' : 'Vault'}. Give it a password command, under Advanced.`,
      );
    notes.push(...leftBehind(Number(favourite.timeZoneMode) > 0 && 'its time zone'));
    const tlsFiles = {
      caFile: file('sslCACertFileLocation'),
      certFile: file('sslCertificateFileLocation'),
      keyFile: file('sslKeyFileLocation'),
    };
    const ssh = {
      host: text(favourite.sshHost),
      port: portOf(favourite.sshPort),
      user: text(favourite.sshUser),
      keyFile: file('sshKeyLocation'),
    };
    return {
      group: groupOf(folders),
      colour: COLOURS[Number(text(favourite.colorIndex) || -1)],
      host: (type !== 'socket' && text(favourite.host)) || undefined,
      port: portOf(favourite.port),
      socketPath,
      user: text(favourite.user),
      database: text(favourite.database),
      ssh: type === 'ssh' ? ssh : null,
      tls: isOn(favourite.useSSL) || type === 'aws' ? { mode: 'required', ...tlsFiles } : {},
      ...((isOn(favourite.enableClearTextPlugin) || type === 'aws') && { cleartext: true }),
    };
  });
}

function readNodes(nodes: unknown, folders: string[]): FoundConnection[] {
  return Object.values(fields(nodes))
    .map(fields)
    .flatMap((node) =>
      node.Children ? readNodes(node.Children, [...folders, text(node.Name)]) : [readFavourite(node, folders)],
    );
}

/** Reads Sequel Ace's Favorites.plist, or favourites that it exported. */
export function readSequelAce(source: string): FoundConnection[] {
  const root = fields(fields(plistValue(parseXml(source)))[0]);
  return readNodes(root.SPConnectionFavorites ?? fields(root['Favorites Root']).Children, []);
}
