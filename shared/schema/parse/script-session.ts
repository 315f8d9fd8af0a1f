import { commaSeparated } from '../../sql/comma-separated';
import { type Token, tokenize, tokenValue } from '../../sql/lexer';
import { DEFAULT_SQL_MODE, parseSqlMode, type SqlMode } from '../../sql/quote';

/** What a variable holds. Unless `exact`, the server adds something of its own that the script does not show. */
interface Value {
  readonly text: string;
  readonly exact: boolean;
}

const UNKNOWN: Value = { text: '', exact: false };
const MOST_TOKENS = 400;

function variableName(token: Token): string {
  return tokenValue(token)
    .toLowerCase()
    .replace(/^@@(session\.|local\.)?/, '');
}

/** Follows a script's SET statements, as far as they bear on how its definitions are read. */
export class ScriptSession {
  /** How quotes and backslashes are read at this point. */
  mode: SqlMode = DEFAULT_SQL_MODE;
  readonly #variables = new Map<string, Value>();
  /** A dump begins by choosing a mode for its rows, which says nothing of its programs. */
  #awaitsModeForRows: boolean;

  constructor(isDump: boolean) {
    this.#awaitsModeForRows = isDump;
  }

  /** The whole mode, where the script has stated it. */
  get sqlMode(): string | undefined {
    const { text, exact } = this.#variables.get('sql_mode') ?? UNKNOWN;
    return exact ? text.toUpperCase() : undefined;
  }

  /** The parts of the mode that are known to be on. */
  get knownModes(): string {
    return this.#variables.get('sql_mode')?.text.toUpperCase() ?? '';
  }

  /** The character set that the script says its bytes are in. */
  get charset(): string | undefined {
    const { text, exact } = this.#variables.get('character_set_client') ?? UNKNOWN;
    return exact ? text.toLowerCase() : undefined;
  }

  set(sql: string): void {
    const assignments = commaSeparated(tokenize(sql, { mode: this.mode }, MOST_TOKENS).slice(1));
    for (const tokens of assignments)
      this.#assign(/^(SESSION|LOCAL)$/.test(tokens[0]?.upper ?? '') ? tokens.slice(1) : tokens);
    this.mode = parseSqlMode(this.knownModes);
  }

  #assign([target, operator, ...rest]: Token[]): void {
    if (!target || !operator) return;
    if (/^(NAMES|CHARSET|CHARACTER|CHAR)$/.test(target.upper)) {
      this.#variables.set('character_set_client', this.#evaluate(operator.upper === 'SET' ? rest : [operator]));
    } else if (operator.text === '=' || operator.text === ':=') {
      const [name, value] = [variableName(target), this.#evaluate(rest)];
      const isForRows = name === 'sql_mode' && this.#awaitsModeForRows && /^NO_AUTO_VALUE_ON_ZERO$/i.test(value.text);
      if (name === 'sql_mode') this.#awaitsModeForRows = false;
      if (name.startsWith('@') || name === 'sql_mode' || name === 'character_set_client')
        this.#variables.set(name, isForRows ? UNKNOWN : value);
    }
  }

  #evaluate(tokens: readonly Token[]): Value {
    const [first, second] = tokens;
    if (!first) return UNKNOWN;
    if (first.text === '(') return this.#evaluate(tokens.slice(second?.upper === 'SELECT' ? 2 : 1, -1));
    if (second?.text === '(')
      return call(
        first.upper,
        commaSeparated(tokens.slice(2, -1)).map((argument) => this.#evaluate(argument)),
      );
    if (tokens.every(({ kind }) => kind === 'string'))
      return { text: tokens.map((token) => tokenValue(token, this.mode)).join(''), exact: true };
    if (second || first.upper === 'DEFAULT') return UNKNOWN;
    if (first.kind === 'variable') return this.#variables.get(variableName(first)) ?? UNKNOWN;
    if (first.kind === 'number') return { text: '', exact: Number(first.text) === 0 };
    return { text: tokenValue(first), exact: true };
  }
}

function call(name: string, values: readonly Value[]): Value {
  const exact = values.every((value) => value.exact);
  const [first = '', ...others] = values.map(({ text }) => text);
  if (name === 'CONCAT') return { text: first + others.join(''), exact };
  if (name === 'CONCAT_WS') return { text: others.join(first), exact };
  if (name === 'REPLACE' && others[0]) return { text: first.split(others[0]).join(others[1] ?? ''), exact };
  return UNKNOWN;
}
