import { type ProfileInput, TLS_MODES } from '@shared/connections/profile';
import { parseSshTarget } from '@shared/connections/url';
import type { FoundConnection } from '@shared/contract/connections';
import {
  carried,
  type Fields,
  groupOf,
  isOn,
  leftBehind,
  NO_SOCKET_PATH,
  portOf,
  socketOf,
  text,
  unusable,
} from './fields';
import { parseXml, type XmlElement } from './xml';

const MYSQL_DRIVER = 'com.mysql.rdbms.mysql.driver.';
const PLAIN_METHODS = ['native', 'native_socket', 'native_sshtun'];

function membersOf(element: XmlElement | undefined): Fields {
  return Object.fromEntries(element?.children.map(({ attributes, text }) => [attributes.key, text]) ?? []);
}

function tunnelOf(values: Fields): ProfileInput['ssh'] {
  const { host, port, user } = parseSshTarget(text(values.sshHost));
  return { host, port, user: text(values.sshUserName) || user, keyFile: text(values.sshKeyFile) };
}

function readConnection(element: XmlElement): FoundConnection {
  const { name: path, driver } = membersOf(element);
  const values = membersOf(element.children.find(({ attributes }) => attributes.key === 'parameterValues'));
  // The home screen takes what stands before the first slash as a group.
  const [, group = '', name = ''] = /^(?:([^/]*)\/)?(.*)$/s.exec(text(path)) ?? [];
  if (!text(driver).startsWith(MYSQL_DRIVER)) return unusable(name, 'It is not for MySQL or MariaDB.');
  const method = text(driver).slice(MYSQL_DRIVER.length);
  if (!PLAIN_METHODS.includes(method)) return unusable(name, `Its connection method, ${method}, is not supported.`);
  return carried(name, (notes) => {
    const socket = method === 'native_socket' ? text(values.socket) : undefined;
    if (socket === '') notes.push(NO_SOCKET_PATH);
    notes.push(
      ...leftBehind(
        (text(values.SQL_MODE) !== '' || isOn(values.useAnsiQuotes)) && 'its SQL mode',
        text(values.sslCipher) !== '' && 'its TLS ciphers',
        text(values.$others) !== '' && 'its other options',
      ),
    );
    return {
      group: groupOf([group]),
      host: (socket === undefined && text(values.hostName)) || undefined,
      port: portOf(values.port),
      socketPath: socket && socketOf(socket),
      user: text(values.userName),
      database: text(values.schema),
      ssh: method === 'native_sshtun' ? tunnelOf(values) : null,
      tls: {
        // Workbench numbers the five modes in our order.
        mode: TLS_MODES[Number(text(values.useSSL) || 1)] ?? 'required',
        caFile: text(values.sslCA),
        certFile: text(values.sslCert),
        keyFile: text(values.sslKey),
      },
      ...(isOn(values.OPT_ENABLE_CLEARTEXT_PLUGIN) && { cleartext: true }),
    };
  });
}

/** Reads MySQL Workbench's connections.xml. */
export function readWorkbench(source: string): FoundConnection[] {
  return parseXml(source)
    .children.flatMap(({ children }) => children)
    .filter(({ attributes }) => attributes['struct-name'] === 'db.mgmt.Connection')
    .map(readConnection);
}
