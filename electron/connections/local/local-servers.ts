import { stat } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import type { LocalServer } from '@shared/contract/programs';
import { readServerOptions } from '../option-file';
import { type RunningProgram, type SystemView, viewSystem } from './system-view';

const USUAL_PORT = 3306;
/** MySQL's X protocol and its administration port. */
const OTHER_PORTS = [33060, 33062];
const SERVER_PROGRAM = /(?:^|[/\\])(?:mariadbd|mysqld)(?:\.exe)?$/i;
const OWNERS = ['DBngin', 'Herd', 'MAMP', 'XAMPP', 'Homebrew', 'MariaDB'];
const SYSTEM_OPTION_FILES = ['etc/my.cnf', 'etc/mysql/my.cnf', 'usr/local/etc/my.cnf', 'opt/homebrew/etc/my.cnf'];
const USUAL_SOCKETS = ['run/mysqld/mysqld.sock', 'var/lib/mysql/mysql.sock', 'tmp/mysql.sock'];

export interface Surroundings {
  /** The folder that holds `etc` and `tmp`. */
  root: string;
  /** The ports of our own sandboxes, which are not offered. */
  ownPorts: number[];
}

/** Its option files in the order that it reads them, and its arguments over those. */
async function optionsOf({ path, args }: RunningProgram, root: string): Promise<Map<string, string>> {
  const given = new Map(
    args.map((arg) => {
      const [, name = '', value = ''] = /^--([\w-]+)(?:=(.*))?$/s.exec(arg) ?? [];
      return [name.replaceAll('_', '-'), value];
    }),
  );
  const bundled = isAbsolute(path) ? [join(dirname(path), '../etc/my.cnf')] : [];
  const usual = [...SYSTEM_OPTION_FILES.map((file) => join(root, file)), ...bundled, given.get('defaults-extra-file')];
  const files = given.has('no-defaults') ? [] : given.has('defaults-file') ? [given.get('defaults-file')] : usual;
  const read = await Promise.all(files.map((file) => (file ? readServerOptions(file).catch(() => []) : [])));
  return new Map([...read.flatMap((options) => [...options]), ...given]);
}

async function addressesOf(program: RunningProgram, view: SystemView, root: string): Promise<Partial<LocalServer>[]> {
  if (program.ports) return program.ports.filter((port) => !OTHER_PORTS.includes(port)).map((port) => ({ port }));
  const options = await optionsOf(program, root);
  const port = Number(options.get('port')) || USUAL_PORT;
  const isNetworked = /^(?:0|off|false)$/i.test(options.get('skip-networking') ?? 'off');
  if (isNetworked && view.listening.includes(port)) return [{ port }];
  const named = options.get('socket');
  for (const socketPath of named ? [named] : USUAL_SOCKETS.map((socket) => join(root, socket)))
    if ((await stat(socketPath).catch(() => undefined))?.isSocket()) return [{ socketPath }];
  return [];
}

/** Docker runs a proxy for each port that a container publishes. */
function publishedByDocker({ path, args }: RunningProgram): LocalServer[] {
  const portAfter = (flag: string): number => Number(args[args.indexOf(flag) + 1]);
  const isServer = path.endsWith('docker-proxy') && portAfter('-container-port') === USUAL_PORT;
  return isServer ? [{ name: 'Docker', port: portAfter('-host-port') }] : [];
}

export async function serversIn(view: SystemView, { root, ownPorts }: Surroundings): Promise<LocalServer[]> {
  // Docker's come first, because a server in a container is among the processes too, with the port that it has there.
  const found = view.programs.flatMap(publishedByDocker);
  for (const program of view.programs.filter(({ path }) => SERVER_PROGRAM.test(path))) {
    const path = program.path.toLowerCase().replace('/lampp/', '/xampp/');
    const name = OWNERS.find((owner) => new RegExp(`/${owner}/|${owner}d(\\.exe)?$`, 'i').test(path)) ?? 'MySQL';
    for (const address of await addressesOf(program, view, root)) found.push({ name, ...address });
  }
  // Docker Desktop and other virtual machines show nothing but the port.
  if (view.listening.includes(USUAL_PORT)) found.push({ name: 'Local server', port: USUAL_PORT });
  const addresses = found.map(({ port, socketPath }) => port ?? socketPath);
  return found.filter(({ port = 0 }, at) => addresses.indexOf(addresses[at]) === at && !ownPorts.includes(port));
}

/** Looks at processes, listening sockets and option files. It connects to nothing. */
export async function localServers(ownPorts: number[]): Promise<LocalServer[]> {
  const root = process.env.TABLESMITH_SYSTEM_ROOT;
  return serversIn(await viewSystem(root), { root: root ?? '/', ownPorts });
}
