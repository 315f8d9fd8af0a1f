import { Text } from '@mantine/core';
import selectable from '@renderer/ui/fields/selectable-list.module.css';
import { type KeyboardEvent, type ReactNode, useEffect, useId } from 'react';
import classes from './projects.module.css';

export interface Choice {
  key: string;
  title: string;
  detail: string;
  start?: ReactNode;
  end?: ReactNode;
}

interface ChoiceListProps {
  label: string;
  choices: Choice[];
  selected: string;
  onSelect(key: string): void;
}

const MOVES: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

/** Two-line rows with one selected, moved through with the arrow keys. */
export function ChoiceList({ label, choices, selected, onSelect }: ChoiceListProps): ReactNode {
  const id = useId();
  const index = choices.findIndex(({ key }) => key === selected);

  useEffect(() => {
    document.getElementById(`${id}-${index}`)?.scrollIntoView({ block: 'nearest' });
  }, [id, index]);

  function onKeyDown(event: KeyboardEvent): void {
    const move = MOVES[event.key];
    const next = move && choices[Math.max(0, Math.min(choices.length - 1, index + move))];
    if (!next) return;
    event.preventDefault();
    onSelect(next.key);
  }

  return (
    <div
      className={selectable.list}
      role="listbox"
      aria-label={label}
      aria-activedescendant={`${id}-${index}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      {choices.map(({ key, title, detail, start, end }, at) => (
        // biome-ignore lint/a11y/useFocusableInteractive: the list holds the focus, and names its active row
        <div
          key={key}
          id={`${id}-${at}`}
          className={`${selectable.row} ${classes.row}`}
          role="option"
          aria-selected={at === index}
          onMouseDown={() => onSelect(key)}
        >
          {start}
          <div className={classes.rowText}>
            <Text fw={500} truncate>
              {title}
            </Text>
            <Text c="dimmed" size="xs" truncate title={detail}>
              {detail}
            </Text>
          </div>
          {end}
        </div>
      ))}
    </div>
  );
}
