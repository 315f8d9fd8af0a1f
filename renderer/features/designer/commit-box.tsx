import { useCommitBeforeShortcuts } from '@renderer/workspace/commands';
import { type KeyboardEvent, type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { createPortal } from 'react-dom';
import { create } from 'zustand';
import classes from './rows.module.css';

const LIST_HEIGHT = 220;
const MOST_SUGGESTIONS = 100;

interface Pending {
  /** What the field shows. */
  text: string;
  isPending: boolean;
  hold(text: string | undefined): void;
  commit(text?: string): void;
}

const usePendingCount = create(() => 0);

/** Whether a field holds text back. Pressing a button commits it, so buttons that wait for an edit can be live. */
export function useHasPendingText(): boolean {
  return usePendingCount((count) => count > 0);
}

/** Holds a field's text back, so that the values passed on the way to the intended one change nothing. */
function usePending(value: string, onCommit: (text: string) => void): Pending {
  const [held, hold] = useState<string>();
  function commit(text: string | undefined = held): void {
    hold(undefined);
    if (text !== undefined && text !== value) onCommit(text);
  }
  const isEdit = held !== undefined && held !== value;
  useEffect(() => {
    if (!isEdit) return;
    usePendingCount.setState((count) => count + 1);
    return () => usePendingCount.setState((count) => count - 1);
  }, [isEdit]);
  useCommitBeforeShortcuts(held === undefined ? undefined : commit);
  return { text: held ?? value, isPending: held !== undefined, hold, commit };
}

interface FieldProps {
  label: string;
  value: string;
  invalid?: boolean;
  /** For a form; in a row, a field has a frame only under the pointer or the cursor. */
  framed?: boolean;
  onCommit(text: string): void;
}

interface CommitBoxProps extends FieldProps {
  placeholder?: string;
  /** Takes the cursor when its row is added. */
  first?: boolean;
  quiet?: boolean;
  suggest?(text: string): readonly string[];
  /** Says what committing the text would do, where the text does not. */
  explain?(text: string): string | undefined;
}

function placeBy({ left, top, bottom, width }: DOMRect): Record<string, number> {
  const fitsBelow = bottom + LIST_HEIGHT < window.innerHeight;
  return { left, minWidth: width, ...(fitsBelow ? { top: bottom + 2 } : { bottom: window.innerHeight - top + 2 }) };
}

/** A text field that commits on Enter, on leaving it and before a shortcut. A suggestion counts only when chosen. */
export function CommitBox({ label, value, suggest, explain, onCommit, ...look }: CommitBoxProps): ReactNode {
  const { text, isPending, hold, commit } = usePending(value, onCommit);
  const [anchor, setAnchor] = useState<DOMRect>();
  const [active, setActive] = useState(-1);
  const id = useId();
  const options = (anchor && suggest?.(isPending ? text : '').slice(0, MOST_SUGGESTIONS)) ?? [];
  const explanation = anchor && isPending ? explain?.(options[active] ?? text) : undefined;

  function list(by: HTMLElement | undefined): void {
    setAnchor(by?.getBoundingClientRect());
    setActive(-1);
  }

  function finish(chosen?: string): void {
    list(undefined);
    commit(chosen);
  }

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>): void {
    const { key, altKey, ctrlKey, nativeEvent, currentTarget } = event;
    if (nativeEvent.isComposing || altKey) return;
    if (key === 'Enter' || key === 'Tab') finish(options[active]);
    else if (key === ' ' && ctrlKey) list(currentTarget);
    else if (key === 'ArrowDown' && options.length > 0) setActive(Math.min(active + 1, options.length - 1));
    else if (key === 'ArrowUp' && options.length > 0) setActive(Math.max(active - 1, -1));
    else if (key === 'Escape' && (isPending || anchor)) {
      list(undefined);
      hold(undefined);
    } else return;
    if (key !== 'Tab') event.preventDefault();
  }

  const popup = anchor && (options.length > 0 || explanation) && (
    <div className={classes.suggestions} style={placeBy(anchor)}>
      {explanation && <div role="status">{explanation}</div>}
      {options.length > 0 && (
        <div
          id={id}
          role="listbox"
          aria-label="Suggestions"
          tabIndex={-1}
          onMouseDown={(event) => event.preventDefault()}
        >
          {options.map((option, at) => (
            <button
              key={option}
              id={`${id}-${at}`}
              type="button"
              role="option"
              tabIndex={-1}
              aria-selected={at === active}
              ref={(element) => (at === active ? void element?.scrollIntoView({ block: 'nearest' }) : undefined)}
              onClick={() => finish(option)}
            >
              {option}
            </button>
          ))}
        </div>
      )}
    </div>
  );
  return (
    <>
      <input
        className={classes.input}
        role="combobox"
        aria-label={label}
        aria-invalid={look.invalid}
        aria-expanded={options.length > 0}
        aria-controls={options.length > 0 ? id : undefined}
        aria-activedescendant={options[active] === undefined ? undefined : `${id}-${active}`}
        data-first-field={look.first || undefined}
        data-framed={look.framed || undefined}
        data-quiet={(look.quiet && !isPending) || undefined}
        placeholder={look.placeholder}
        title={value}
        spellCheck={false}
        autoComplete="off"
        value={text}
        onChange={({ target }) => {
          hold(target.value);
          list(target);
        }}
        onClick={({ currentTarget }) => list(currentTarget)}
        onKeyDown={onKeyDown}
        onBlur={({ target }) => {
          // Switching to another window takes the focus too, but the user is not done.
          if (document.activeElement !== target) finish();
        }}
      />
      {popup && createPortal(popup, document.body)}
    </>
  );
}

/** A closed drop-down passes through its options under the keys, so those commit as a text field's do. */
export function CommitSelect(props: FieldProps & { options: Readonly<Record<string, string>> }): ReactNode {
  const { text, hold, commit } = usePending(props.value, props.onCommit);
  const byKey = useRef(false);
  return (
    <select
      className={classes.input}
      aria-label={props.label}
      aria-invalid={props.invalid}
      data-framed={props.framed || undefined}
      value={text}
      onPointerDown={() => {
        byKey.current = false;
      }}
      onKeyDown={({ key }) => {
        byKey.current = key !== 'Enter' && key !== ' ';
        if (key === 'Enter') commit();
        if (key === 'Escape') hold(undefined);
      }}
      onChange={({ target }) => (byKey.current ? hold(target.value) : commit(target.value))}
      onBlur={() => commit()}
    >
      {Object.entries(props.options).map(([value, title]) => (
        <option key={value} value={value}>
          {title}
        </option>
      ))}
    </select>
  );
}
