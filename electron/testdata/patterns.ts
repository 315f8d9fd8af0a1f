import type { Faker } from '@faker-js/faker';
import RandExp from 'randexp';

const MOST_REPEATS = 8;
const POSIX_CLASSES: Record<string, string> = {
  alpha: 'A-Za-z',
  digit: '0-9',
  alnum: 'A-Za-z0-9',
  upper: 'A-Z',
  lower: 'a-z',
  xdigit: '0-9a-f',
  space: ' ',
  blank: ' ',
};

/** Reads a regular expression as the servers write it. It throws if it is none. */
export function parsePattern(pattern: string): RegExp {
  return new RegExp(pattern.replace(/\[:(\w+):\]/g, (whole, name: string) => POSIX_CLASSES[name] ?? whole));
}

/** A source of texts that match the pattern. */
export function matching(faker: Faker, pattern: string): () => string {
  const generator = new RandExp(parsePattern(pattern));
  generator.max = MOST_REPEATS;
  // Only printable ASCII stands for a dot, but a letter that the pattern names may be any.
  for (const letter of pattern.match(/[^ -~]/g) ?? [])
    generator.defaultRange.add(letter.charCodeAt(0), letter.charCodeAt(0));
  generator.randInt = (min, max) => faker.number.int({ min, max });
  return () => generator.gen();
}
