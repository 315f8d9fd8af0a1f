import { useElementSize, useMergedRef } from '@mantine/hooks';
import type { Point, Rectangle } from '@shared/diagram/geometry';
import { type MouseEvent, type Ref, useEffect, useEffectEvent, useState } from 'react';

const [LEAST_ZOOM, MOST_ZOOM] = [0.03, 2];
const MARGINS = 20;
export const CLICK_SLACK = 4;
export const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** A point of the diagram is on screen at `point * zoom + (x, y)`. */
interface View extends Point {
  readonly zoom: number;
}

export interface Camera {
  zoomBy(factor: number, about?: Point): void;
  /** Centres on `area`, at natural size or small enough to show it all. */
  fit(area: Rectangle): void;
}

interface Viewport extends View, Camera {
  ref: Ref<HTMLDivElement>;
  /** False until the canvas has been measured, and while its tab is hidden. */
  measured: boolean;
  /** The part of the diagram on screen. */
  visible: Rectangle;
  toDiagram(onScreen: Point): Point;
  pan(dx: number, dy: number): void;
}

export function screenPoint(event: MouseEvent): Point {
  const { left, top } = event.currentTarget.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

function allowed(zoom: number): number {
  return Math.min(MOST_ZOOM, Math.max(LEAST_ZOOM, zoom));
}

export function useViewport(): Viewport {
  const { ref: measure, width, height } = useElementSize<HTMLDivElement>();
  const [element, setElement] = useState<HTMLDivElement | null>(null);
  const ref = useMergedRef(measure, setElement);
  const [view, setView] = useState<View>({ x: 0, y: 0, zoom: 1 });
  const toDiagram = ({ x, y }: Point): Point => ({ x: (x - view.x) / view.zoom, y: (y - view.y) / view.zoom });
  const viewport: Viewport = {
    ...view,
    ref,
    measured: width > 0,
    visible: { ...toDiagram({ x: 0, y: 0 }), width: width / view.zoom, height: height / view.zoom },
    toDiagram,
    pan: (dx, dy) => setView((now) => ({ ...now, x: now.x + dx, y: now.y + dy })),
    zoomBy: (factor, about = { x: width / 2, y: height / 2 }) =>
      setView((now) => {
        const zoom = allowed(now.zoom * factor);
        const ratio = zoom / now.zoom;
        return { zoom, x: about.x - (about.x - now.x) * ratio, y: about.y - (about.y - now.y) * ratio };
      }),
    fit(area) {
      const zoom = allowed(Math.min(1, (width - MARGINS) / area.width, (height - MARGINS) / area.height));
      setView({
        zoom,
        x: (width - area.width * zoom) / 2 - area.x * zoom,
        y: (height - area.height * zoom) / 2 - area.y * zoom,
      });
    },
  };

  const onWheel = useEffectEvent((event: WheelEvent, element: HTMLElement) => {
    event.preventDefault();
    const { deltaX, deltaY, ctrlKey, metaKey, clientX, clientY } = event;
    if (!ctrlKey && !metaKey) return viewport.pan(-deltaX, -deltaY);
    const { left, top } = element.getBoundingClientRect();
    viewport.zoomBy(2 ** (Math.max(-60, Math.min(60, -deltaY)) / 180), { x: clientX - left, y: clientY - top });
  });
  useEffect(() => {
    // React's own wheel listener is passive, and could not keep a pinch from zooming the whole page.
    const listener = (event: WheelEvent): void => void (element && onWheel(event, element));
    element?.addEventListener('wheel', listener, { passive: false });
    return () => element?.removeEventListener('wheel', listener);
  }, [element]);
  return viewport;
}
