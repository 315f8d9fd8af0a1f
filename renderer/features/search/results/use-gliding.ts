import { type RefObject, useLayoutEffect, useRef } from 'react';

const GLIDE = { duration: 260, easing: 'cubic-bezier(0.2, 0.8, 0.2, 1)' };

const glides = new WeakMap<Element, { distance: number; animation: Animation }>();

/** Takes over from a glide that is still under way, so that a dragged slider makes no row jump. */
function glide(item: HTMLElement, moved: number): void {
  const earlier = glides.get(item);
  const left = 1 - (earlier?.animation.effect?.getComputedTiming().progress ?? 1);
  const distance = moved + left * (earlier?.distance ?? 0);
  earlier?.animation.cancel();
  glides.set(item, { distance, animation: item.animate({ transform: [`translateY(${distance}px)`, 'none'] }, GLIDE) });
}

/** Slides each child of a list from where it stood to where a new `order` has put it. */
export function useGliding(list: RefObject<HTMLElement | null>, order: string): void {
  const before = useRef<{ order?: string; items: HTMLElement[] }>({ items: [] });
  useLayoutEffect(() => {
    if (before.current.order === order) return;
    const earlier = before.current.items.filter((item) => item.isConnected);
    before.current = { order, items: [...(list.current?.children ?? [])] as HTMLElement[] };
    if (matchMedia('(prefers-reduced-motion: reduce)').matches) return;
    // The earlier places are worked out from the present heights, since a row may have been opened meanwhile.
    let top = 0;
    const moves = earlier.map((item) => {
      const move = { item, from: top, to: item.offsetTop };
      top += item.offsetHeight;
      return move;
    });
    const lowest = window.innerHeight - (list.current?.getBoundingClientRect().top ?? 0);
    for (const { item, from, to } of moves.filter((move) => Math.min(move.from, move.to) < lowest)) {
      // Heights are rounded, so a row that stayed can seem to have moved a little.
      if (Math.abs(from - to) > item.offsetHeight / 2) glide(item, from - to);
    }
  });
}
