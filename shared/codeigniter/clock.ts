import { formatDate, nowInSeconds, parseDate } from '../php/functions/dates';
import type { Machine } from '../php/machine';
import { type Arguments, type NativeMethod, type PhpClass, PhpObject, toStr } from '../php/values';

interface Moment {
  seconds: number;
  timeZone: string;
}

/** As much of DateTime and CodeIgniter's Time as stamping a row needs. */
export function clockClass(name: string, machine: Machine): PhpClass {
  function set(self: PhpObject, text: string, zone: string): PhpObject {
    const timeZone = zone || machine.host.timeZone;
    const seconds = parseDate(text, nowInSeconds(), timeZone);
    self.inner = { seconds, timeZone } satisfies Moment;
    if (name.includes('\\')) self.text = formatDate('Y-m-d H:i:s', seconds, timeZone);
    return self;
  }
  const format = ({ inner }: PhpObject, pattern: string): string =>
    formatDate(pattern, (inner as Moment).seconds, (inner as Moment).timeZone);
  const type: PhpClass = {
    name,
    methods: new Map<string, NativeMethod>([
      ['__construct', ([text, zone], self) => set(self, toStr(text) || 'now', toStr(zone))],
      ['format', ([pattern], self) => format(self, toStr(pattern))],
      ['gettimestamp', (_, self) => BigInt(format(self, 'U'))],
      ['todatetimestring', (_, self) => format(self, 'Y-m-d H:i:s')],
      ['todatestring', (_, self) => format(self, 'Y-m-d')],
    ]),
    staticMethods: new Map([['now', ([zone]: Arguments) => set(new PhpObject(type), 'now', toStr(zone))]]),
  };
  return type;
}
