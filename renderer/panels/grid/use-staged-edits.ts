import { type Tab, useTabState } from '@renderer/workspace/tabs';
import { countEdits, RowEdits } from '@shared/rows/edits';
import { useRef } from 'react';

const Stored = RowEdits.nullable();
const MOST_STEPS = 200;

export interface StagedEdits {
  edits: RowEdits | null;
  /** The same, without waiting for a render. */
  latest(): RowEdits | null;
  /** Changes that follow each other while `typingIn` one field are undone together. */
  set(edits: RowEdits | null, typingIn?: string): void;
  /** Once the changes are saved there is nothing to undo. */
  forget(): void;
  undo?(): void;
  redo?(): void;
}

interface Steps {
  past: (RowEdits | null)[];
  future: (RowEdits | null)[];
  typingIn?: string;
}

/** A tab's staged changes. They are stored with it, so they outlive a crash; the steps that led to them are not. */
export function useStagedEdits(tab: Tab): StagedEdits {
  const [edits, setEdits] = useTabState(tab, 'edits', Stored, null);
  const latest = useRef(edits);
  const steps = useRef<Steps>({ past: [], future: [] });

  function show(next: RowEdits | null, then: Steps): void {
    steps.current = then;
    latest.current = next;
    setEdits(next);
  }
  function set(wanted: RowEdits | null, typingIn?: string): void {
    const next = wanted && countEdits(wanted) > 0 ? wanted : null;
    if (next === latest.current) return;
    const { past } = steps.current;
    const goesOn = typingIn !== undefined && typingIn === steps.current.typingIn;
    show(next, { past: goesOn ? past : [...past.slice(-MOST_STEPS), latest.current], future: [], typingIn });
  }
  function move(from: 'past' | 'future'): void {
    const to = from === 'past' ? 'future' : 'past';
    const next = steps.current[from].at(-1);
    if (next === undefined) return;
    show(next, {
      past: [],
      future: [],
      [from]: steps.current[from].slice(0, -1),
      [to]: [...steps.current[to], latest.current],
    });
  }
  return {
    edits,
    set,
    latest: () => latest.current,
    forget: () => show(null, { past: [], future: [] }),
    undo: steps.current.past.length > 0 ? () => move('past') : undefined,
    redo: steps.current.future.length > 0 ? () => move('future') : undefined,
  };
}
