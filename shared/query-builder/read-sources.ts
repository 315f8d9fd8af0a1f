import { tokenValue } from '../sql/lexer';
import { type Origin, type Source, sourceOf } from './model';
import { dottedName, has, insideOf, isPlainName, type Pieces, says, splitAt, unreadable } from './pieces';
import { isSelect, type Reader, readConditions } from './read-conditions';

const JOINS = [
  ...['', 'INNER ', 'LEFT ', 'LEFT OUTER ', 'RIGHT ', 'RIGHT OUTER '].flatMap((side) => [
    `${side}JOIN`,
    `NATURAL ${side}JOIN`,
  ]),
  'CROSS JOIN',
  'STRAIGHT_JOIN',
  ',',
];

function readSource(reader: Reader, pieces: Pieces): Source {
  const hintsAt = pieces.findIndex(({ upper }) => ['USE', 'FORCE', 'IGNORE'].includes(upper));
  const named = hintsAt < 0 ? pieces : pieces.slice(0, hintsAt);
  const last = named.at(-1);
  const aliased = named.length > 1 && isPlainName(last) && named.at(-2)?.text !== '.';
  const body = aliased ? named.slice(0, named.at(-2)?.upper === 'AS' ? -2 : -1) : named;
  const [name, database, more] = dottedName(body)?.reverse() ?? [];
  const query = reader.subquery(body);
  const origin: Origin | undefined = query
    ? { kind: 'query', query }
    : name !== undefined && name !== '*' && more === undefined
      ? { kind: 'table', name, ...(database !== undefined && { database }) }
      : aliased && body.at(-1)?.inner
        ? { kind: 'sql', text: reader.text(body) }
        : undefined;
  if (!origin) return sourceOf({ kind: 'sql', text: reader.text(pieces) });
  const hints = hintsAt < 0 ? '' : reader.text(pieces.slice(hintsAt));
  return { ...sourceOf(origin, aliased ? tokenValue(last) : ''), hints };
}

function readJoined(reader: Reader, join: string, pieces: Pieces): Source {
  const [table = [], condition, extra] = splitAt(pieces, ({ upper }) => upper === 'ON' || upper === 'USING');
  if (extra) unreadable('Its joins are nested without parentheses.');
  const source = { ...readSource(reader, table), join: join.replace(/INNER |OUTER /, '') };
  if (!condition && /^(LEFT|RIGHT)/.test(join)) unreadable(`A ${join} has no ON.`);
  if (!condition) return source;
  if (join === ',' || join === '') unreadable('An ON stands without a JOIN.');
  return has(pieces, ['ON'])
    ? { ...source, on: readConditions(reader, condition) }
    : { ...source, using: reader.text(insideOf(condition) ?? []) };
}

/** What follows FROM. A server stores a view's joins as `((a JOIN b) JOIN c)`, which means the same when flat. */
export function readSources(reader: Reader, pieces: Pieces): Source[] {
  const parts: { join: string; from: number; to?: number }[] = [{ join: '', from: 0 }];
  for (let at = 0; at < pieces.length; at++) {
    const join = pieces[at - 1]?.upper === 'FOR' ? undefined : JOINS.find((phrase) => says(pieces, at, phrase));
    if (!join) continue;
    Object.assign(parts.at(-1) ?? {}, { to: at });
    at += join.split(' ').length - 1;
    parts.push({ join, from: at + 1 });
  }
  return parts.flatMap(({ join, from, to }) => {
    const part = pieces.slice(from, to);
    const inside = join === '' ? insideOf(part) : undefined;
    if (inside && !isSelect(inside) && !has(inside, [','])) return readSources(reader, inside);
    const source = readJoined(reader, join, part);
    return join === '' ? { ...source, join: 'JOIN' } : source;
  });
}
