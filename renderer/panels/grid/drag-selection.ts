import { ROW_NUMBERS } from './grid-geometry';
import type { CellPlace, GridSelection } from './grid-selection';
import type { GridView } from './grid-view';

/** Pixels scrolled in a frame for each pixel that the pointer is past an edge. */
const SPEED = 0.5;
/** An edge starts this far inside the grid, which may end where the screen does. */
const MARGIN = 4;
/** A hand that moves less than this is clicking. */
const SLACK = 4;

function speedPast(at: number, start: number, end: number): number {
  const past = at - Math.max(start + MARGIN, Math.min(at, end - MARGIN));
  return Math.sign(past) * Math.ceil(Math.abs(past) * SPEED);
}

/** Stretches the selection to the pointer until it is let go, and scrolls while it is past an edge. */
export function dragSelection(
  press: PointerEvent,
  start: CellPlace,
  view: GridView,
  selection: GridSelection,
  ended: AbortSignal,
): void {
  const released = new AbortController();
  const signal = AbortSignal.any([ended, released.signal]);
  const wholeRows = start.column === ROW_NUMBERS;
  let pointer = press;
  let reached = start;
  let frame: number | undefined;

  function follow(): void {
    const { left, top, width, height } = view.rowsBox;
    const [x, y] = [pointer.clientX - left, pointer.clientY - top];
    const numbers = view.geometry.widthOf(ROW_NUMBERS);
    if (frame === undefined) {
      const [right, down] = [wholeRows ? 0 : speedPast(x, numbers, width), speedPast(y, 0, height)];
      if (right !== 0 || down !== 0) {
        view.scrollBy(right, down);
        frame = requestAnimationFrame(() => {
          frame = undefined;
          if (!signal.aborted) follow();
        });
      }
    }
    const place = view.placeAt(wholeRows ? 0 : Math.max(x, numbers), y);
    if (place.row < 0 || (place.row === reached.row && place.column === reached.column)) return;
    reached = place;
    selection.reach(place);
  }

  function move(event: PointerEvent): void {
    const distance = Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY);
    if (event.buttons !== 1) released.abort();
    else if (pointer !== press || distance >= SLACK) {
      pointer = event;
      follow();
    }
  }
  window.addEventListener('pointermove', move, { signal });
  window.addEventListener('scroll', () => pointer !== press && follow(), { signal, capture: true });
  for (const type of ['pointerup', 'pointercancel']) window.addEventListener(type, () => released.abort(), { signal });
}
