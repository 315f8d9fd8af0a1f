import { textWidth } from '@shared/diagram/geometry';
import { findNamed } from '@shared/schema/model';
import { sameData } from '@shared/schema-edit/draft';
import { IconX } from '@tabler/icons-react';
import type { CSSProperties, KeyboardEvent, ReactNode } from 'react';
import classes from '../rows.module.css';

export const ARROW_STEPS: Record<string, number> = { ArrowUp: -1, ArrowDown: 1 };
const FIELD_PADDING = 16;

/** The pixels that a field needs for the longest of the texts. */
export function widthFor(texts: readonly string[], least: number, most = Number.POSITIVE_INFINITY): number {
  return Math.ceil(Math.min(most, Math.max(least, ...texts.map((text) => textWidth(text, 12) + FIELD_PADDING))));
}

/** How a row is marked. In a new table, which has no `originals`, none is. */
export function stateOf<Item extends { name: string }>(
  item: Item,
  originals: readonly Item[] | undefined,
): 'new' | 'changed' | undefined {
  const was = findNamed(originals ?? [], item.name);
  if (!originals || sameData(was, item)) return undefined;
  return was ? 'changed' : 'new';
}

/** The up and down arrows go to the same field of the next row that has it. */
function stepBetweenRows(event: KeyboardEvent<HTMLElement>): void {
  const { target, currentTarget, key, altKey, defaultPrevented } = event;
  const step = ARROW_STEPS[key];
  if (!step || altKey || defaultPrevented || !(target instanceof HTMLInputElement)) return;
  const fields = [...currentTarget.querySelectorAll<HTMLInputElement>('[data-cells] input')].filter(
    ({ ariaLabel }) => ariaLabel === target.ariaLabel,
  );
  if (!fields.includes(target)) return;
  event.preventDefault();
  const next = fields[fields.indexOf(target) + step];
  next?.focus();
  next?.select();
}

interface RowListProps {
  /** The heading and the CSS width of each cell. */
  cells: readonly (readonly [heading: string, width: string])[];
  children: ReactNode;
}

/** One line for each column, index or partition, under a heading that stays in view. */
export function RowList({ cells, children }: RowListProps): ReactNode {
  const style = { '--cells': cells.map(([, width]) => width).join(' ') } as CSSProperties;
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the keys come from the fields inside
    <div className={classes.list} style={style} onKeyDown={stepBetweenRows}>
      <div className={classes.rows}>
        <div className={`${classes.cells} ${classes.header}`} aria-hidden>
          {cells.map(([heading], at) => (
            <span key={at}>{heading}</span>
          ))}
        </div>
        {children}
      </div>
    </div>
  );
}

export function RemoveButton({ label, onClick }: { label: string; onClick(): void }): ReactNode {
  return (
    <button
      type="button"
      className={`${classes.tool} ${classes.onHover}`}
      aria-label={label}
      title={label}
      onClick={onClick}
    >
      <IconX size={14} />
    </button>
  );
}

interface TextCellProps {
  label: string;
  value: string | undefined;
  invalid?: boolean;
  disabled?: boolean;
  onChange(text: string): void;
}

export function TextCell({ label, value = '', invalid, disabled, onChange }: TextCellProps): ReactNode {
  return (
    <input
      className={classes.input}
      aria-label={label}
      aria-invalid={invalid}
      title={value}
      disabled={disabled}
      spellCheck={false}
      value={value}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}
