import { tokenize } from '../../../sql/lexer';
import {
  blockPhp,
  escapeDoubleQuoted,
  escapeHeredocLine,
  inlinePhp,
  PhpEntries,
  phpCommentText,
  phpValue,
  snakeName,
} from '../../php';
import type { Dialect, Step } from './dialect';
import { interpolatePrefix, PREFIX_VARIABLE, sqlLiteral } from './table-names';

/** A method's statements stand inside the class and inside the method. */
const DEPTH = 2;

function heredoc(lines: readonly string[], inner: string): string {
  let label = 'SQL';
  // A line such as `SQL SECURITY INVOKER` would end the string.
  while (lines.some((line) => line.trimStart().startsWith(label))) label += '_END';
  const body = lines.map((line) => (line === '' ? '' : inner + interpolatePrefix(escapeHeredocLine(line))));
  return [`<<<${label}`, ...body, inner + label].join('\n');
}

function sqlArgument(step: Step & { kind: 'sql' }, { style, heredoc: hasHeredoc }: Dialect): string {
  const lines = step.sql.split('\n');
  if (lines.length === 1) return sqlLiteral(step.sql).source;
  if (hasHeredoc) return heredoc(lines, style.indent.repeat(DEPTH + 1));
  const escaped = lines.map((line) => interpolatePrefix(line.split('\t').map(escapeDoubleQuoted).join('\t')));
  const mayIndent = !step.keepLayout && !tokenize(step.sql).some((token) => token.text.includes('\n'));
  return `"${escaped.join(mayIndent ? `\n${style.indent.repeat(DEPTH)}` : '\n')}"`;
}

function statement(step: Step, dialect: Dialect): string {
  if (step.kind === 'sql') return `${dialect.dbObject}->query(${sqlArgument(step, dialect)});`;
  const { style } = dialect;
  const opening = `${dialect.forgeObject}->${dialect.forge === 'ci4' ? step.method : snakeName(step.method)}(`;
  const used =
    opening.length +
    step.args
      .slice(0, -1)
      .map((arg) => inlinePhp(arg, style))
      .join(', ').length +
    3;
  const args = step.args.map((arg, index) => {
    if (arg instanceof PhpEntries) return blockPhp(arg, style, DEPTH);
    return index === step.args.length - 1 ? phpValue(arg, style, DEPTH, used) : inlinePhp(arg, style);
  });
  return `${opening}${args.join(', ')});`;
}

/** The inside of a method: comment lines, then one paragraph for each list of steps. */
export function phpBody(
  comments: readonly string[],
  paragraphs: readonly (readonly Step[])[],
  dialect: Dialect,
): string {
  const margin = dialect.style.indent.repeat(DEPTH);
  const blocks = paragraphs.map((steps) => steps.map((step) => margin + statement(step, dialect)).join('\n'));
  if (blocks.some((block) => block.includes(`{${PREFIX_VARIABLE}}`))) {
    blocks.unshift(`${margin}${PREFIX_VARIABLE} = ${dialect.prefix};`);
  }
  blocks.unshift(comments.map((line) => `${margin}// ${phpCommentText(line)}`).join('\n'));

  // Short statements, such as a row of drops, need no blank line between them.
  const isShort = (block: string | undefined): boolean =>
    block?.startsWith(margin + dialect.forgeObject) === true && !block.includes('\n');
  return blocks
    .filter((block) => block !== '')
    .map((block, index, all) => (index === 0 || (isShort(block) && isShort(all[index - 1])) ? block : `\n${block}`))
    .join('\n');
}
