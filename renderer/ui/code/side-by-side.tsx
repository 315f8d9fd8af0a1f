import { diffArrays } from 'diff';
import { type ReactNode, useMemo } from 'react';
import codeClasses from './code-view.module.css';
import { highlight, type Language } from './highlight';
import classes from './side-by-side.module.css';

/** Past this many differing lines, pairing them up takes longer than it is worth. */
const MOST_EDITS = 2000;

const MARKS = { before: '−', after: '+' } as const;

interface Row {
  before?: string;
  after?: string;
  same: boolean;
}

/** A comma that comes or goes with the next line is no change to this one. */
function sameLine(a: string, b: string): boolean {
  return a === b || `${a},` === b || a === `${b},`;
}

function pairLines(before: string[], after: string[]): Row[] {
  const parts = diffArrays(before, after, { comparator: sameLine, maxEditLength: MOST_EDITS }) ?? [];
  const rows: Row[] = [];
  const at = { before: 0, after: 0 };
  const pairUpTo = (beforeEnd: number, afterEnd: number, same: boolean): void => {
    while (at.before < beforeEnd || at.after < afterEnd) {
      const left = at.before < beforeEnd ? before[at.before++] : undefined;
      rows.push({ before: left, after: at.after < afterEnd ? after[at.after++] : undefined, same });
    }
  };
  let [beforeEnd, afterEnd] = [0, 0];
  for (const { added, removed, count } of parts) {
    if (!added && !removed) pairUpTo(beforeEnd, afterEnd, false);
    if (!added) beforeEnd += count;
    if (!removed) afterEnd += count;
    if (!added && !removed) pairUpTo(beforeEnd, afterEnd, true);
  }
  pairUpTo(before.length, after.length, false);
  return rows;
}

function Line({ text, mark, language }: { text?: string; mark?: '−' | '+'; language: Language }): ReactNode {
  if (text === undefined) return <td className={classes.absent} />;
  return (
    <td data-mark={mark}>
      {highlight(text, language).map((span, index) => (
        <span key={index} className={span.kind && codeClasses[span.kind]}>
          {span.text}
        </span>
      ))}
    </td>
  );
}

interface SideBySideProps {
  /** With one text missing, the other takes the whole width. */
  before?: string;
  after?: string;
  beforeLabel: string;
  afterLabel: string;
  language?: Language;
  /** Puts `after` on the left, where it comes from a source and `before` from its target. */
  afterFirst?: boolean;
}

/** Two texts with their differing lines marked. It fills a flex column and scrolls. */
export function SideBySide(props: SideBySideProps): ReactNode {
  const { before, after, beforeLabel, afterLabel, language = 'sql', afterFirst } = props;
  const rows = useMemo(() => pairLines(before?.split('\n') ?? [], after?.split('\n') ?? []), [before, after]);
  const suffix = (before === undefined) !== (after === undefined) ? ' only' : '';
  const sides = (afterFirst ? (['after', 'before'] as const) : (['before', 'after'] as const)).filter(
    (side) => props[side] !== undefined,
  );
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <section className={classes.frame} aria-label="Side by side" tabIndex={0}>
      <table className={classes.table}>
        <thead>
          <tr>
            {sides.map((side) => (
              <th key={side}>{(side === 'before' ? beforeLabel : afterLabel) + suffix}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index}>
              {sides.map((side) => (
                <Line key={side} text={row[side]} mark={row.same ? undefined : MARKS[side]} language={language} />
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
