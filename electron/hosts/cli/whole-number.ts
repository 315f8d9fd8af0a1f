import { InvalidArgumentError } from 'commander';

/** The parser of an option that takes one. */
export function wholeNumber({ signed = false } = {}): (text: string) => number {
  return (text) => {
    if (!(signed ? /^-?\d+$/ : /^\d+$/).test(text)) throw new InvalidArgumentError('It must be a whole number.');
    return Number(text);
  };
}
