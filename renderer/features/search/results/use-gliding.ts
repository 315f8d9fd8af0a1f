import { type RefObject, useLayoutEffect, useRef } from 'react';

const GLIDE = { duration: 260, easing: 'cubic-bezier(0.2, 0.8, 0.2, 1)' };

/** Slides each child of a list from where it stood to where a new order has put it. */
export function useGliding<List extends HTMLElement>(order: string): RefObject<List | null> {
  const list = useRef<List>(null);
  const before = useRef({ order, tops: new Map<Element, number>() });
  useLayoutEffect(() => {
    if (before.current.order === order && before.current.tops.size > 0) return;
    const items = [...(list.current?.children ?? [])] as HTMLElement[];
    // The earlier places are worked out from today's heights, since a row may have been opened meanwhile.
    const earlier = [...before.current.tops.keys()].filter((item) => item.isConnected) as HTMLElement[];
    const tops = new Map<Element, number>(items.map((item) => [item, item.offsetTop]));
    let top = items[0]?.offsetTop ?? 0;
    const moves = earlier.map((item) => {
      const distance = top - (tops.get(item) ?? 0);
      top += item.offsetHeight;
      return { item, distance };
    });
    before.current = { order, tops };
    if (matchMedia('(prefers-reduced-motion: reduce)').matches) return;
    for (const { item, distance } of moves) {
      // Added to a glide that is still under way, so that a dragged slider makes no row jump.
      if (distance !== 0)
        item.animate({ transform: [`translateY(${distance}px)`, 'translateY(0)'] }, { ...GLIDE, composite: 'add' });
    }
  });
  return list;
}
