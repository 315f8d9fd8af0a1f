import { parseFlavor, type Vendor } from '../../sql/flavor';

/** Where a dump names its server: ours, mysqldump's and phpMyAdmin's, and failing those the program that wrote it. */
const SERVER_LINES = [
  /^-- Tablesmith dump.*\s+-- Database:.*\s+-- Server: (.+)/m,
  /^-- (Server version.*)/m,
  /^-- (MariaDB dump.*)/m,
];
const NAMES_A_PROGRAM = /^(--|#).*\b(dump|HeidiSQL)\b/im;
/** These programs end a dump with a line that says so, and put back the settings that they saved at its start. */
const PROMISES_AN_END =
  /^-- (Tablesmith|MySQL|MariaDB) dump\b|^\/\*!40101 SET @OLD_CHARACTER_SET_CLIENT=.*\r?\n.*@OLD_CHARACTER_SET_RESULTS/m;
const THE_END = /^-- Dump completed|(CHARACTER_SET_CLIENT|SQL_MODE|SQL_NOTES|NOTE_VERBOSITY) *= *@OLD_/im;
const HEAD_LENGTH = 4096;
const OVERLAP = 64;

/** What a dump says of itself in its comments. */
export class DumpMarks {
  #head = '';
  #seam = '';
  #ended = false;

  push(chunk: string): void {
    if (this.#head.length < HEAD_LENGTH) this.#head += chunk.slice(0, HEAD_LENGTH - this.#head.length);
    else if (!this.#promisesAnEnd) return;
    const text = this.#seam + chunk;
    this.#ended ||= (text.includes('@OLD_') || text.includes('-- Dump')) && THE_END.test(text);
    this.#seam = text.slice(-OVERLAP);
  }

  get #promisesAnEnd(): boolean {
    return PROMISES_AN_END.test(this.#head);
  }

  get isDump(): boolean {
    return this.vendor !== undefined || NAMES_A_PROGRAM.test(this.#head);
  }

  get vendor(): Vendor | undefined {
    const server = SERVER_LINES.map((line) => line.exec(this.#head)?.[1]).find(Boolean);
    return server === undefined ? undefined : parseFlavor(server).vendor;
  }

  get isCutShort(): boolean {
    return this.#promisesAnEnd && !this.#ended;
  }
}
