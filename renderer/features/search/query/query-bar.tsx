import { CloseButton, Loader } from '@mantine/core';
import { notify } from '@renderer/base/notify';
import { useTabCommands } from '@renderer/workspace/commands';
import type { Warning } from '@shared/search/plan/settings';
import { type Completion, complete, typingAt } from '@shared/search/syntax/complete';
import { readPasted } from '@shared/search/syntax/edit';
import { isBareKeywords, MAX_QUERY_LENGTH, splitQuery } from '@shared/search/syntax/query-text';
import { IconSearch } from '@tabler/icons-react';
import {
  type ClipboardEvent,
  type CSSProperties,
  type KeyboardEvent,
  type ReactNode,
  useId,
  useLayoutEffect,
  useRef,
  useState,
} from 'react';
import { useLive, useWorkbench } from '../workbench';
import classes from './query-bar.module.css';
import { useChoices } from './use-choices';

const MOST_OFFERED = 8;

/** The query in colour. It lies under the input, whose own text is transparent. */
function colourQuery(query: string, warnings: Warning[]): ReactNode[] {
  if (query.length > MAX_QUERY_LENGTH) return [query];
  const pieces: ReactNode[] = [];
  let at = 0;
  const add = (end: number, className?: string): void => {
    if (end > at)
      pieces.push(
        <span key={at} className={className}>
          {query.slice(at, end)}
        </span>,
      );
    at = Math.max(at, end);
  };
  for (const { key, start, equals, end } of splitQuery(query)) {
    add(start, classes.punctuation);
    add(equals ?? end, warnings.some((warning) => warning.key === key) ? classes.warned : classes.key);
    if (equals !== undefined) add(equals + 1, classes.punctuation);
    const valueStart = at;
    for (const { index } of query.slice(valueStart, end).matchAll(/[+|&]/g)) {
      add(valueStart + index);
      add(valueStart + index + 1, classes.punctuation);
    }
    add(end);
  }
  add(query.length, classes.punctuation);
  return pieces;
}

export function QueryBar({ onSubmit, onLeave }: { onSubmit(): void; onLeave(): void }): ReactNode {
  const { tab, schema, live } = useWorkbench();
  const { query, running, warnings } = useLive(({ search, running, refusal, plan }) => ({
    query: search.query,
    running: running && !refusal,
    warnings: plan.warnings,
  }));
  const input = useRef<HTMLInputElement>(null);
  const mirror = useRef<HTMLDivElement>(null);
  const pendingCaret = useRef<number>(undefined);
  const listId = useId();
  /** Set while completions are on offer. */
  const [caret, setCaret] = useState<number>();
  const [picked, setPicked] = useState(-1);

  const typing = caret === undefined || query.length > MAX_QUERY_LENGTH ? undefined : typingAt(query, caret);
  const choices = useChoices(typing?.key ?? '');
  const offered = typing ? complete(schema, typing, choices ?? []).slice(0, MOST_OFFERED) : [];

  function followScroll(): void {
    if (mirror.current && input.current) mirror.current.scrollLeft = input.current.scrollLeft;
  }
  useLayoutEffect(() => {
    if (pendingCaret.current !== undefined)
      input.current?.setSelectionRange(pendingCaret.current, pendingCaret.current);
    pendingCaret.current = undefined;
    followScroll();
  });
  useLayoutEffect(() => input.current?.focus(), []);
  useTabCommands(tab, [
    {
      id: 'search.focus',
      title: 'Search: go to the query',
      icon: IconSearch,
      shortcut: 'mod+L',
      run: () => input.current?.select(),
    },
  ]);

  function offerAt(position: number | undefined): void {
    setCaret(position);
    setPicked(-1);
  }
  function type(text: string, position: number): void {
    // Bare keywords need their key once something follows them.
    const key = query !== '' && isBareKeywords(query) && text === `${query}&` ? 'keywords=' : '';
    live.setQuery(key + text);
    offerAt(key.length + position);
  }
  function accept({ text }: Completion): void {
    if (!typing || caret === undefined) return;
    const position = typing.from + text.length;
    live.setQuery(query.slice(0, typing.from) + text + query.slice(caret));
    pendingCaret.current = position;
    offerAt(text.endsWith('=') ? position : undefined);
  }
  function paste(event: ClipboardEvent): void {
    const pasted = readPasted(event.clipboardData.getData('text'), live.state.search);
    if (!pasted) return;
    event.preventDefault();
    live.setSearch(pasted.search);
    offerAt(undefined);
    if (pasted.dropped.length > 0)
      notify(`Left out, because only a template can fill them in: ${pasted.dropped.join(', ')}.`, 'info');
  }
  function onKeyDown(event: KeyboardEvent<HTMLInputElement>): void {
    const { key, shiftKey, ctrlKey, currentTarget, nativeEvent } = event;
    if (nativeEvent.isComposing) return;
    // Tab completes only what has been begun, so that it can still leave the field.
    const chosen = offered[picked] ?? (key === 'Tab' && typing?.prefix ? offered[0] : undefined);
    if (chosen && (key === 'Enter' || (key === 'Tab' && !shiftKey))) accept(chosen);
    else if (key === 'Enter') {
      offerAt(undefined);
      onSubmit();
    } else if (offered.length > 0 && key === 'ArrowDown') setPicked((picked + 1) % offered.length);
    else if (offered.length > 0 && key === 'ArrowUp')
      setPicked((Math.max(picked, 0) + offered.length - 1) % offered.length);
    else if (key === 'ArrowDown' || (key === ' ' && ctrlKey)) offerAt(currentTarget.selectionStart ?? 0);
    else {
      if (['Escape', 'ArrowLeft', 'ArrowRight', 'Home', 'End'].includes(key)) offerAt(undefined);
      return;
    }
    event.preventDefault();
  }

  return (
    <div className={classes.bar}>
      <span className={classes.icon}>
        {running ? <Loader size={16} className={classes.late} /> : <IconSearch size={19} />}
      </span>
      <div className={classes.field}>
        <div ref={mirror} className={classes.mirror} aria-hidden>
          {colourQuery(query, warnings)}
        </div>
        <input
          ref={input}
          className={classes.input}
          role="combobox"
          aria-label="Query"
          aria-autocomplete="list"
          aria-expanded={offered.length > 0}
          aria-controls={offered.length > 0 ? listId : undefined}
          aria-activedescendant={offered[picked] && `${listId}-${picked}`}
          placeholder="Type keywords, or paste a search URL or an {exp:super_search:results} tag"
          spellCheck={false}
          autoComplete="off"
          value={query}
          onChange={({ target }) => type(target.value, target.selectionStart ?? target.value.length)}
          onKeyDown={onKeyDown}
          onPaste={paste}
          onScroll={followScroll}
          onClick={() => offerAt(undefined)}
          onBlur={() => {
            offerAt(undefined);
            onLeave();
          }}
        />
      </div>
      {query !== '' && <CloseButton aria-label="Clear the query" onClick={() => live.setQuery('')} />}
      {offered.length > 0 && (
        <div
          id={listId}
          className={classes.completions}
          role="listbox"
          aria-label="Completions"
          style={{ '--column': Math.min(typing?.from ?? 0, 60) } as CSSProperties}
        >
          {offered.map((completion, at) => (
            <div
              key={at}
              id={`${listId}-${at}`}
              className={classes.completion}
              role="option"
              tabIndex={-1}
              aria-selected={at === picked}
              onMouseDown={(event) => {
                event.preventDefault();
                accept(completion);
              }}
            >
              <code>{completion.text}</code>
              <span>{completion.detail}</span>
            </div>
          ))}
        </div>
      )}
    </div>
  );
}
