import { beyond } from '../errors';
import type { NativeFunctions } from '../machine';
import { withVet } from '../native';
import { isAbsent, numberIn, PhpArray, PhpObject, toArray, toIndex, toNumber, toStr, type Value } from '../values';

export const FILTER_FLAGS = {
  FILTER_VALIDATE_INT: 257,
  FILTER_VALIDATE_BOOL: 258,
  FILTER_VALIDATE_BOOLEAN: 258,
  FILTER_VALIDATE_FLOAT: 259,
  FILTER_VALIDATE_URL: 273,
  FILTER_VALIDATE_EMAIL: 274,
  FILTER_VALIDATE_IP: 275,
  FILTER_DEFAULT: 516,
  FILTER_UNSAFE_RAW: 516,
  FILTER_SANITIZE_EMAIL: 517,
  FILTER_SANITIZE_URL: 518,
  FILTER_SANITIZE_NUMBER_INT: 519,
  FILTER_SANITIZE_NUMBER_FLOAT: 520,
  FILTER_FLAG_ALLOW_FRACTION: 4096,
  FILTER_FLAG_IPV4: 1048576,
  FILTER_FLAG_IPV6: 2097152,
  FILTER_NULL_ON_FAILURE: 134217728,
};
const { FILTER_FLAG_ALLOW_FRACTION, FILTER_FLAG_IPV4, FILTER_FLAG_IPV6, FILTER_NULL_ON_FAILURE } = FILTER_FLAGS;

const trimmed = (text: string): string =>
  text.replace(/^[ \t\n\r\v]+/, '').replace(/(?<![ \t\n\r\v])[ \t\n\r\v]+$/, '');
const LABEL = /^[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?$/i;

function isIpv4(text: string): boolean {
  const parts = text.split('.');
  return parts.length === 4 && parts.every((part) => /^(?:0|[1-9]\d{0,2})$/.test(part) && Number(part) < 256);
}

function isIpv6(text: string): boolean {
  const tail = text.slice(text.lastIndexOf(':') + 1);
  const halves = (isIpv4(tail) ? `${text.slice(0, -tail.length)}0:0` : text).split('::');
  const groups = halves.flatMap((half) => (half === '' ? [] : half.split(':')));
  const isWhole = halves.length === 1 ? groups.length === 8 : halves.length === 2 && groups.length < 8;
  return isWhole && groups.every((group) => /^[\da-f]{1,4}$/i.test(group));
}

export function isEmail(text: string): boolean {
  if (/^"|\."|@\[/.test(text)) throw beyond('an email address with quotes or brackets');
  const [local = '', domain = '', ...more] = text.split('@');
  const labels = domain.split('.');
  return (
    more.length === 0 &&
    text.length < 255 &&
    local.length < 65 &&
    local.split('.').every((word) => /^[\w!#-'*+/=?^`{-~-]+$/.test(word)) &&
    labels.length > 1 &&
    labels.every((label) => LABEL.test(label)) &&
    /^[a-z]/i.test(labels.at(-1) ?? '')
  );
}

function isUrl(text: string): boolean {
  if (/[^!-~]/.test(text)) return false;
  if (/^(?:mailto|news|file):/.test(text)) return true;
  const [, scheme = '', user = '', host = '', port = 0] =
    /^([a-z\d+.-]+):\/\/(?:([^/?#@]*)@)?(\[[^\]]*\]|[^/?#:]*)(?::(\d{0,5}))?(?:[/?#]|$)/i.exec(text) ?? [];
  if (host === '' || Number(port) > 65535 || /[^\w.~!$&'()*+,;=:%-]|%(?![\da-f]{2})/i.test(user)) return false;
  if (!/^https?$/i.test(scheme) || isIpv6(/^\[(.*)\]$/.exec(host)?.[1] ?? '')) return true;
  const name = host.replace(/\.$/, '');
  return name.length < 254 && name.split('.').every((label) => LABEL.test(label));
}

/** Each gives `undefined` for a text that does not pass. */
const FILTERS = new Map<number, (text: string, flags: number) => Value | undefined>([
  [
    FILTER_FLAGS.FILTER_VALIDATE_INT,
    (text) => {
      const number = /^[+-]?(?:0|[1-9]\d*)$/.test(trimmed(text)) && numberIn(text, true);
      return typeof number === 'bigint' ? number : undefined;
    },
  ],
  [
    FILTER_FLAGS.FILTER_VALIDATE_FLOAT,
    (text) => (Number.isFinite(Number(numberIn(text, true))) ? Number(numberIn(text, true)) : undefined),
  ],
  [
    FILTER_FLAGS.FILTER_VALIDATE_BOOL,
    (text) =>
      /^(?:1|true|on|yes)$/i.test(trimmed(text)) || (/^(?:0|false|off|no|)$/i.test(trimmed(text)) ? false : undefined),
  ],
  [FILTER_FLAGS.FILTER_VALIDATE_EMAIL, (text) => (isEmail(text) ? text : undefined)],
  [FILTER_FLAGS.FILTER_VALIDATE_URL, (text) => (isUrl(text) ? text : undefined)],
  [
    FILTER_FLAGS.FILTER_VALIDATE_IP,
    (text, flags) => {
      const wanted = flags & (FILTER_FLAG_IPV4 | FILTER_FLAG_IPV6) || FILTER_FLAG_IPV4 | FILTER_FLAG_IPV6;
      return (wanted & FILTER_FLAG_IPV4 && isIpv4(text)) || (wanted & FILTER_FLAG_IPV6 && isIpv6(text))
        ? text
        : undefined;
    },
  ],
  [FILTER_FLAGS.FILTER_DEFAULT, (text) => text],
  [FILTER_FLAGS.FILTER_SANITIZE_EMAIL, (text) => text.replace(/[^\w!#-'*+=?^`{-~@.[\]-]/g, '')],
  [FILTER_FLAGS.FILTER_SANITIZE_URL, (text) => text.replace(/[^!-~]/g, '')],
  [FILTER_FLAGS.FILTER_SANITIZE_NUMBER_INT, (text) => text.replace(/[^\d+-]/g, '')],
  [
    FILTER_FLAGS.FILTER_SANITIZE_NUMBER_FLOAT,
    (text, flags) => text.replace(flags & FILTER_FLAG_ALLOW_FRACTION ? /[^\d.+-]/g : /[^\d+-]/g, ''),
  ],
]);

function filtered(value: Value | undefined, id: Value | undefined, settings: Value | undefined): Value | undefined {
  const filter = FILTERS.get(isAbsent(id) ? FILTER_FLAGS.FILTER_DEFAULT : toIndex(id));
  const flags = toIndex(settings instanceof PhpArray ? settings.get('flags') : settings);
  if (!filter || flags & ~(FILTER_FLAG_ALLOW_FRACTION | FILTER_FLAG_IPV4 | FILTER_FLAG_IPV6 | FILTER_NULL_ON_FAILURE)) {
    throw beyond('that filter of filter_var()');
  }
  const options = toArray(settings instanceof PhpArray ? settings.get('options') : null);
  if (options.entries.has('decimal')) throw beyond('that option of filter_var()');
  const result = value instanceof PhpArray || value instanceof PhpObject ? undefined : filter(toStr(value), flags);
  const [least, most] = [options.get('min_range'), options.get('max_range')];
  const outside =
    (typeof result === 'bigint' || typeof result === 'number') &&
    ((!isAbsent(least) && result < toNumber(least)) || (!isAbsent(most) && result > toNumber(most)));
  const failure = flags & FILTER_NULL_ON_FAILURE ? null : false;
  const given = result === undefined || outside ? failure : result;
  return given === failure && options.entries.has('default') ? options.get('default') : given;
}

export const FILTER_FUNCTIONS: NativeFunctions = {
  filter_var: withVet(
    ([, id, settings]) => filtered('', id, settings),
    ([value, id, settings]) => filtered(value, id, settings),
  ),
};
