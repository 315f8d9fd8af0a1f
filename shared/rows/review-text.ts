import { formatBytes } from '../base/format';
import { readBinary } from './binary-forms';

const LONGEST_HEX = 2048;
const SHOWN_CHARACTERS = 80;

/** On one line, and unable to end the comment that it stands in. */
function asComment(text: string): string {
  const characters = [...text.replace(/\r\n|[\r\n]/g, '↵').replaceAll('*/', '* /')];
  return `/* ${characters.slice(0, SHOWN_CHARACTERS).join('')}${characters.length > SHOWN_CHARACTERS ? '…' : ''} */`;
}

/** A statement for a person to check: bytes that hold text say so, and long ones are cut. */
export function withReadableBytes(statement: string): string {
  return statement.replace(/\bX'([\dA-F]+)'/g, (whole, hex: string) => {
    // Pages of hex would hide the WHERE and the statements after it. The ellipsis keeps a copy of this from running.
    if (hex.length > LONGEST_HEX) return `X'${hex.slice(0, 32)}…' /* ${formatBytes(hex.length / 2)} */`;
    const text = readBinary({ form: 'text' }, `0x${hex}`);
    return text ? `${whole} ${asComment(text)}` : whole;
  });
}
