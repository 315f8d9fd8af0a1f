import type { Point } from '@shared/diagram/geometry';
import type { Shape } from '@shared/diagram/shapes';
import { createElement, type ReactNode } from 'react';
import classes from './shapes.module.css';

/** A table's shapes take their colours inside an element with `data-table`. */
export function draw(shapes: readonly Shape[]): ReactNode {
  return shapes.map(({ tag, look, attributes, text }, key) =>
    createElement(tag, { key, className: classes[look], ...attributes }, text),
  );
}

/** The line that follows the pointer while two columns are being linked. */
export function LinkLine({ from, to }: { from: Point; to: Point }): ReactNode {
  return <path className={classes.link} d={`M${from.x} ${from.y}L${to.x} ${to.y}`} />;
}
