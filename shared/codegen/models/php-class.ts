import { type PhpStyle, type PhpValue, phpCommentText, phpValue } from '../php';

export const CI3_GUARD = "defined('BASEPATH') OR exit('No direct script access allowed');";

/** Nothing for an undefined value or an empty array, which leaves the framework's default in force. */
export function property(declaration: string, value: PhpValue | undefined, style: PhpStyle): string[] {
  if (value === undefined || (Array.isArray(value) && value.length === 0)) return [];
  return [`${style.indent}${declaration} = ${phpValue(value, style, 1, declaration.length + 4)};`];
}

export function method(signature: string, body: readonly string[], style: PhpStyle): string[] {
  const lines = [signature, '{', ...body.map((line) => line && style.indent + line), '}'];
  return lines.map((line) => line && style.indent + line);
}

export function docBlock(lines: readonly (string | undefined)[]): string[] {
  const text = lines.flatMap((line) => (line ? ` * ${phpCommentText(line)}` : []));
  return text.length > 0 ? ['/**', ...text, ' */'] : [];
}

/** Groups of lines with a blank line between them; empty groups vanish. */
export function paragraphs(groups: readonly (readonly string[])[]): string[] {
  return groups.filter((group) => group.length > 0).flatMap((group, at) => (at > 0 ? ['', ...group] : group));
}

export function phpClass(header: string, members: readonly (readonly string[])[]): string[] {
  return [`class ${header}`, '{', ...paragraphs(members), '}'];
}

export function phpFile(groups: readonly (readonly string[])[]): string {
  return `${paragraphs([['<?php'], ...groups]).join('\n')}\n`;
}

export function isPlainName(name: string): boolean {
  return /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name);
}
