import { highlight } from '@renderer/ui/code';
import type { Point, Program } from '@shared/debugger/model';
import { breakpointKey } from '@shared/debugger/stepping';
import { positionAt } from '@shared/sql/lexer';
import { type ReactNode, useEffect, useMemo, useRef } from 'react';
import classes from './debugger.module.css';

function colouredLines(source: string): ReactNode[][] {
  const lines: ReactNode[][] = [[]];
  for (const [index, { text, kind }] of highlight(source, 'sql').entries()) {
    for (const [at, part] of text.replaceAll('\r', '').split('\n').entries()) {
      if (at > 0) lines.push([]);
      lines.at(-1)?.push(
        <span key={index} style={kind ? { color: `var(--code-${kind})` } : undefined}>
          {part}
        </span>,
      );
    }
  }
  return lines;
}

interface SourceViewProps {
  program: Program;
  /** Those that can take a breakpoint. */
  lines: ReadonlySet<number>;
  current?: Point;
  raised: boolean;
  breakpoints: ReadonlySet<string>;
  onToggle(key: string): void;
}

export function SourceView({ program, lines, current, raised, breakpoints, onToggle }: SourceViewProps): ReactNode {
  const coloured = useMemo(() => colouredLines(program.source), [program.source]);
  const source = useRef<HTMLElement>(null);
  const lastLine = current ? positionAt(program.source, current.end).line : 0;
  useEffect(() => {
    if (!current) return;
    // As much of the statement as fits, and in any case its first line.
    const lines = [...(source.current?.querySelectorAll('[data-current]') ?? [])];
    for (const line of [lines.at(-1), lines[0]]) line?.scrollIntoView({ block: 'nearest' });
  }, [current]);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <section ref={source} className={classes.source} aria-label={`Source of ${program.name}`} tabIndex={0}>
      {coloured.map((content, index) => {
        const line = index + 1;
        const key = breakpointKey(program, line);
        const isCurrent = current !== undefined && line >= current.line && line <= lastLine;
        return (
          <div
            key={line}
            className={classes.line}
            aria-current={line === current?.line ? 'step' : undefined}
            data-current={isCurrent || undefined}
            data-raised={(isCurrent && raised) || undefined}
          >
            {lines.has(line) || breakpoints.has(key) ? (
              <button
                type="button"
                className={classes.gutter}
                aria-label={`Breakpoint on line ${line}`}
                aria-pressed={breakpoints.has(key)}
                onClick={() => onToggle(key)}
              >
                {line}
              </button>
            ) : (
              <span className={classes.gutter}>{line}</span>
            )}
            <span>{content}</span>
          </div>
        );
      })}
    </section>
  );
}
