import type { CHash } from '@noble/hashes/utils.js';
import { fromBytes, fromText, toBytes, toText } from '../bytes';
import { beyond } from '../errors';
import type { Machine, NativeFunctions } from '../machine';
import { withVet } from '../native';
import { type Arguments, isAbsent, toArray, toBool, toIndex, toStr, type Value } from '../values';
import { toHex } from './strings';

export const PASSWORD_CONSTANTS = { PASSWORD_DEFAULT: '2y', PASSWORD_BCRYPT: '2y' };
const DEFAULT_COST = 10;
const MAX_COST = 14;

async function algorithm(given: Value | undefined): Promise<CHash> {
  const name = toStr(given).toLowerCase();
  if (name === 'md5' || name === 'sha1') return (await import('@noble/hashes/legacy.js'))[name];
  if (name === 'sha256' || name === 'sha384' || name === 'sha512') return (await import('@noble/hashes/sha2.js'))[name];
  throw beyond(`the hash ${name.slice(0, 40)}`);
}

const vetAlgorithm = ([name = 'md5']: Arguments): Promise<CHash> => algorithm(name);
const written = (digest: Uint8Array, raw: Value | undefined): string =>
  toBool(raw) ? fromBytes(digest) : toHex(fromBytes(digest));

function bytesOf(data: Value | undefined, { budget }: Machine): Uint8Array {
  budget.spend(toStr(data).length >> 3);
  return toBytes(toStr(data));
}

function costOf([, kind, options]: Arguments): number {
  if (!isAbsent(kind) && kind !== '2y' && kind !== 1n) throw beyond('a password hash other than bcrypt');
  const cost = toIndex(toArray(options).get('cost') ?? BigInt(DEFAULT_COST));
  if (cost < 4 || cost > MAX_COST) throw beyond(`a password hash of cost ${cost}`);
  return cost;
}

/** The library takes text. Each round is paid for, so that a loop of hashes ends. */
function passwordOf(given: Value | undefined, cost: number, { budget }: Machine): string {
  const password = toText(toStr(given));
  if (fromText(password) !== toStr(given) || password.includes('\0')) throw beyond('a password that is not UTF-8 text');
  budget.spend(2 ** (cost + 1));
  return password;
}

export const HASH_FUNCTIONS: NativeFunctions = {
  hash: withVet(vetAlgorithm, async ([name, data, raw], machine) =>
    written((await algorithm(name))(bytesOf(data, machine)), raw),
  ),
  hash_hmac: withVet(vetAlgorithm, async ([name, data, key, raw], machine) => {
    const { hmac } = await import('@noble/hashes/hmac.js');
    return written(hmac(await algorithm(name), bytesOf(key, machine), bytesOf(data, machine)), raw);
  }),
  crc32: ([data], machine) => {
    let crc = -1;
    for (const byte of bytesOf(data, machine)) {
      crc ^= byte;
      for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    }
    return BigInt(~crc >>> 0);
  },
  password_hash: withVet(costOf, async (args, machine) => {
    const password = passwordOf(args[0], costOf(args), machine);
    const { genSaltSync, hash } = await import('bcryptjs');
    await machine.host.pause();
    // PHP's name for the variant that the library calls 2b.
    return hash(
      password,
      genSaltSync(costOf(args)).replace('$2b$', () => '$2y$'),
    );
  }),
  password_verify: async ([password, hash], machine) => {
    const cost = /^\$2[aby]\$(0[4-9]|1[0-4])\$[./A-Za-z\d]{53}$/.exec(toStr(hash))?.[1];
    if (!cost) throw beyond('a password hash other than bcrypt');
    return (await import('bcryptjs')).compare(passwordOf(password, Number(cost), machine), toStr(hash));
  },
};
