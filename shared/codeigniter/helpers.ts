import { fromText, lowerCase, toText } from '../php/bytes';
import { beyond } from '../php/errors';
import { randomBelow, randomBytes } from '../php/functions/chance';
import { toHex } from '../php/functions/strings';
import { stripTags } from '../php/functions/text';
import type { Machine, NativeFunctions } from '../php/machine';
import { type Arguments, toBool, toIndex, toStr } from '../php/values';

const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
const POOLS = new Map(
  Object.entries({ alnum: `0123456789${LETTERS}`, alpha: LETTERS, numeric: '0123456789', nozero: '123456789' }),
);

function randomString([type = 'alnum', given = 8n]: Arguments, machine: Machine): string {
  const [pool, length] = [POOLS.get(toStr(type)), Math.max(0, toIndex(given))];
  if (type === 'crypto') return toHex(randomBytes(length >> 1, machine));
  if (type === 'md5' || type === 'sha1') return toHex(randomBytes(type === 'md5' ? 16 : 20, machine));
  if (!pool) throw beyond(`a random string of the type ${toStr(type)}`);
  machine.budget.spend(length);
  return Array.from({ length }, () => pool[randomBelow(pool.length)]).join('');
}

function urlTitle([text, given = '-', lower]: Arguments, isCi4: boolean): string {
  const separator =
    (!isCi4 &&
      new Map([
        ['dash', '-'],
        ['underscore', '_'],
      ]).get(toStr(given))) ||
    toStr(given);
  if (!/^[-_.]$/.test(separator)) throw beyond('that separator for url_title()');
  const title = toText(stripTags(toStr(text)))
    .replace(/&[^\n]+?;/g, '')
    .replace(isCi4 ? /[^\p{L}\p{N}\p{M} _-]/gu : /[^\p{L}\p{N} _-]/gu, '')
    .split(new RegExp(`[ ${separator}]`))
    .filter(Boolean)
    .join(separator);
  return fromText(toBool(lower) ? (isCi4 ? title.toLowerCase() : lowerCase(title)) : title);
}

/** The framework's own helper functions. A project may replace one, so these give way to its own. */
export function helperFunctions(isCi4: boolean): NativeFunctions {
  return { random_string: randomString, url_title: (args) => urlTitle(args, isCi4) };
}
