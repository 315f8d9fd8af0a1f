import { unescapeSheetText } from '@shared/transfer/sheet-values';
import type { Package } from './package';

/** Cells refer to shared strings by number, so these must all be held in memory. */
const MAX_BYTES = 512 * 1024 * 1024;
const PLAIN_STRING = /\s*<si><t(?: xml:space="preserve")?>([^<&\r]*)<\/t><\/si>/y;

export function unescaped(text: string): string {
  return text.includes('_x') ? unescapeSheetText(text) : text;
}

/** Gathers the text of `t` and `v` elements, without the phonetic guides of East Asian text. */
export class TextGatherer {
  #gathered = '';
  #inText = false;
  #phonetic = false;

  open(tag: string): void {
    if (tag === 'rPh') this.#phonetic = true;
    this.#inText = (tag === 't' || tag === 'v') && !this.#phonetic;
  }

  text(text: string): void {
    if (this.#inText) this.#gathered += text;
  }

  close(tag: string): void {
    if (tag === 'rPh') this.#phonetic = false;
    this.#inText = false;
  }

  take(): string {
    const text = this.#gathered;
    this.#gathered = '';
    return unescaped(text);
  }
}

/** Kept as UTF-8 in one buffer, which takes a third of the memory that as many strings would. */
export class SharedStrings {
  #bytes: Buffer;
  readonly #ends: number[] = [0];

  constructor(expectedBytes = 0) {
    this.#bytes = Buffer.allocUnsafe(expectedBytes);
  }

  add(text: string): void {
    const start = this.#ends.at(-1) as number;
    const most = start + text.length * 3;
    if (most > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes.subarray(0, start)], most * 2);
    this.#ends.push(start + this.#bytes.write(text, start));
  }

  get(index: number): string | undefined {
    const [start, end] = [this.#ends[index], this.#ends[index + 1]];
    return start === undefined || end === undefined ? undefined : this.#bytes.toString('utf8', start, end);
  }
}

export async function readStrings(zip: Package, part: string): Promise<SharedStrings> {
  if (zip.size(part) > MAX_BYTES) throw new Error('its shared strings exceed 512 MiB');
  const strings = new SharedStrings(zip.size(part));
  const gatherer = new TextGatherer();
  await zip.read(part, {
    open: (tag) => gatherer.open(tag),
    text: (text) => gatherer.text(text),
    close: (tag) => {
      gatherer.close(tag);
      if (tag === 'si') strings.add(gatherer.take());
    },
    shortcut: {
      tag: 'si',
      read(text, at) {
        PLAIN_STRING.lastIndex = at;
        const match = PLAIN_STRING.exec(text);
        if (!match) return at;
        strings.add(unescaped(match[1] as string));
        return PLAIN_STRING.lastIndex;
      },
    },
  });
  return strings;
}
