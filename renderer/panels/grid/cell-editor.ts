import type { Sheet } from '@shared/rows/sheet';
import { cellText } from './cell-look';
import classes from './data-grid.module.css';
import type { CellPlace } from './grid-selection';
import { takePastedLines } from './pasted-lines';
import { TypeAhead } from './type-ahead';

const LISTED = 10;

interface EditorListeners {
  /** Called at most once, and only with a text that differs from the cell's. */
  onChange(text: string): void;
  onClose(): void;
}

function textField(text: string, caretAtEnd: boolean): HTMLInputElement {
  const field = Object.assign(document.createElement('input'), { value: text, spellcheck: false, autocomplete: 'off' });
  field.className = classes.editor ?? '';
  field.setSelectionRange(caretAtEnd ? text.length : 0, text.length);
  return field;
}

function choiceList(labels: string[], chosen: number): HTMLSelectElement {
  const list = document.createElement('select');
  list.append(...labels.map((label) => new Option(label)));
  const typed = new TypeAhead(labels);
  // The key that opened the list went down in the grid, and arrives here only as a keypress.
  list.addEventListener('keypress', (event) => {
    event.preventDefault();
    const found = typed.add(event.key, event.timeStamp);
    if (found >= 0) list.selectedIndex = found;
  });
  list.addEventListener('keydown', ({ key }) => /^(?:Arrow|Backspace)/.test(key) && typed.forget());
  // With a size of one it would be a drop-down.
  const size = Math.max(2, Math.min(labels.length, LISTED));
  return Object.assign(list, { className: classes.choices, size, selectedIndex: chosen, popover: 'manual' });
}

/** Over everything else, since the grid may be lower than the list. */
function showBeside(list: HTMLElement, cell: HTMLElement): void {
  const { left, top, bottom, width } = cell.getBoundingClientRect();
  list.style.minWidth = `${width}px`;
  list.showPopover();
  const fitsBelow = bottom + list.offsetHeight <= window.innerHeight;
  list.style.left = `${Math.max(0, Math.min(left, window.innerWidth - list.offsetWidth))}px`;
  list.style.top = `${fitsBelow ? bottom : Math.max(0, top - list.offsetHeight)}px`;
}

/** A field in a cell, or the list of an ENUM's members beside it. Leaving it keeps what was entered. */
export class CellEditor {
  readonly #field: HTMLInputElement | HTMLSelectElement;
  readonly #listeners: EditorListeners;
  /** What has been entered, if that is a change. */
  readonly #entered: () => string | undefined;
  #closed = false;
  #moving = false;

  constructor(
    cell: HTMLElement,
    sheet: Sheet,
    { row, column }: CellPlace,
    caretAtEnd: boolean,
    listeners: EditorListeners,
  ) {
    const look = sheet.columns[column] ?? { name: '', kind: 'text' };
    const text = sheet.text(row, column);
    const choices = sheet.factsOf(column)?.choices;
    if (choices && !choices.multiple) {
      // A value that is no member is listed too, or Enter would change the cell to the first member.
      const values = text !== null && choices.values.includes(text) ? choices.values : [text, ...choices.values];
      const labels = values.map((value) => cellText(look, value ?? sheet.value(row, column)));
      const list = choiceList(labels, values.indexOf(text));
      list.addEventListener('click', ({ target }) => target instanceof HTMLOptionElement && this.finish());
      this.#entered = () =>
        values[list.selectedIndex] === text ? undefined : (values[list.selectedIndex] ?? undefined);
      this.#field = list;
    } else {
      const field = textField(text ?? '', caretAtEnd);
      const opened = field.value;
      let lines: string | undefined;
      field.addEventListener('paste', (event) => {
        lines = takePastedLines(field, event);
        if (lines === undefined) return;
        // The grid has the keyboard next, and would paste it again.
        event.stopPropagation();
        this.finish();
      });
      this.#entered = () => lines ?? (field.value === opened ? undefined : field.value);
      this.#field = field;
    }
    this.#listeners = listeners;
    this.#field.ariaLabel = `Value of ${look.name}`;
    // The field stays the active element while another window has the keyboard, and typing goes on afterwards.
    this.#field.addEventListener('blur', () => this.#moving || document.activeElement === this.#field || this.finish());
    this.#enter(cell);
  }

  /** Goes on in the cell that `redraw` returns, with the text and the caret as they are. */
  moveTo(redraw: () => HTMLElement | undefined): void {
    this.#moving = true;
    const cell = redraw();
    if (cell) this.#enter(cell);
    else this.finish();
    this.#moving = false;
  }

  /** A list does not scroll with its cell. */
  followCell(): void {
    if (this.#field.popover && this.#field.parentElement) showBeside(this.#field, this.#field.parentElement);
  }

  holds(target: EventTarget | null): boolean {
    return target instanceof Node && this.#field.contains(target);
  }

  finish(): void {
    const text = this.#closed ? undefined : this.#entered();
    this.cancel();
    if (text !== undefined) this.#listeners.onChange(text);
  }

  cancel(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#listeners.onClose();
    this.#field.remove();
  }

  #enter(cell: HTMLElement): void {
    cell.append(this.#field);
    this.followCell();
    this.#field.focus({ preventScroll: true });
  }
}
