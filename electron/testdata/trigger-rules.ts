import { triggersOn } from '@shared/relations/trigger-writes';
import { findNamed, type Schema, type Table, type Trigger } from '@shared/schema/model';
import { isName, type Token, tokenize, tokenValue } from '@shared/sql/lexer';
import { parseSqlMode, quoteId, quoteString } from '@shared/sql/quote';
import { type Condition, condition } from './conditions';

export interface TriggerRules {
  /** What the triggers plainly demand of a new row, which the server can judge as it does a check. */
  readonly conditions: readonly Condition[];
  /** All their columns and constants, to guess from when one refuses a row for another reason. */
  readonly hints: Condition;
}

export const NO_TRIGGERS: TriggerRules = {
  conditions: [],
  hints: { label: '', expression: '', columns: [], numbers: [], texts: [], usesRegExp: false, usesClock: false },
};

const OPERATOR_WORDS = new Set(
  `AND OR NOT XOR IS NULL IN BETWEEN LIKE REGEXP RLIKE TRUE FALSE BINARY DIV MOD INTERVAL DAY MONTH YEAR HOUR
   CURRENT_DATE CURRENT_TIMESTAMP`.split(/\s+/),
);
const BLOCKS = new Set(['IF', 'CASE', 'LOOP', 'WHILE', 'REPEAT']);
const BEFORE_STATEMENT = new Set([';', 'BEGIN', 'THEN', 'ELSE', 'DO', 'LOOP', 'REPEAT', ':']);

/** A trigger's tokens, with each `NEW.column` as one quoted name, and strings as they are written in the default mode. */
function rowTokens({ body, sqlMode }: Trigger): (Token & { column?: string })[] {
  const mode = parseSqlMode(sqlMode ?? '');
  const tokens = tokenize(body, { mode });
  const isNew = (at: number): boolean => tokens[at]?.upper === 'NEW' && tokens[at + 1]?.text === '.';
  return tokens.flatMap((token, at) => {
    if (isNew(at) || isNew(at - 1) || tokens[at - 2]?.upper === 'MESSAGE_TEXT' || tokens[at - 1]?.upper === 'SQLSTATE')
      return [];
    if (isNew(at - 2)) return { ...token, text: quoteId(tokenValue(token)), upper: '', column: tokenValue(token) };
    return token.kind === 'string' ? { ...token, text: quoteString(tokenValue(token, mode)) } : token;
  });
}

function textOf(tokens: readonly Token[]): string {
  return tokens
    .map(({ text }, at) => (text === '(' && tokens[at - 1]?.kind === 'word' ? text : ` ${text}`))
    .join('')
    .trim();
}

/** The tests of each outermost `IF … THEN SIGNAL` that reads nothing but columns which no trigger has set. */
function refusingTests(schema: Schema, trigger: Trigger, assigned: Set<string>): string[] {
  const tokens = rowTokens(trigger);
  const tests: string[] = [];
  let depth = 0;
  let isSetting = false;
  for (const [at, token] of tokens.entries()) {
    const previous = tokens[at - 1]?.upper ?? ';';
    isSetting = ['SET', 'INTO', 'CALL'].includes(token.upper) || (isSetting && token.text !== ';');
    if (isSetting && token.column) assigned.add(token.column.toLowerCase());
    if (BLOCKS.has(token.upper)) depth += previous === 'END' ? -1 : Number(BEFORE_STATEMENT.has(previous));
    if (depth !== 1 || !['IF', 'ELSEIF'].includes(token.upper) || !BEFORE_STATEMENT.has(previous)) continue;
    const then = tokens.findIndex(({ upper }, index) => index > at && upper === 'THEN');
    const test = tokens.slice(at + 1, then);
    const isPlain = test.every((part, index) => {
      if (part.column) return !assigned.has(part.column.toLowerCase());
      if (!isName(part)) return part.kind !== 'variable';
      const isBuiltIn = test[index + 1]?.text === '(' && !findNamed(schema.routines, tokenValue(part));
      return part.upper !== 'SELECT' && (isBuiltIn || OPERATOR_WORDS.has(part.upper));
    });
    if (isPlain && test.some(({ column }) => column) && tokens[then + 1]?.upper === 'SIGNAL') tests.push(textOf(test));
  }
  return tests;
}

export function triggerRules(schema: Schema, table: Table): TriggerRules {
  const all = triggersOn(schema, table.name, 'INSERT');
  const triggers = ['BEFORE', 'AFTER'].flatMap((timing) => all.filter((trigger) => trigger.timing === timing));
  const assigned = new Set<string>();
  return {
    conditions: triggers.flatMap((trigger) =>
      refusingTests(schema, trigger, assigned).map((test) =>
        condition(table, `the trigger ${trigger.name}`, `(${test}) IS NOT TRUE`),
      ),
    ),
    hints: condition(table, 'the triggers', textOf(triggers.flatMap(rowTokens))),
  };
}
