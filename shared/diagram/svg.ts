import type { Relationship } from '../relations/relationships';
import { type Box, boundsOf, extentOf, type Rectangle, routesOf } from './geometry';
import { routeShapes, type Shape, tableShapes } from './shapes';

/** Text for XML or HTML, in an element or an attribute. XML has no way to write most control characters. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
}

/** Attributes rather than a style sheet, which many drawing programs ignore. */
const LOOKS: Record<string, string> = {
  frame: 'fill="#fff" stroke="#b8bfcc"',
  heading: 'fill="#e2e8fd"',
  title: 'font-size="13" font-weight="600"',
  column: 'font-size="12"',
  type: 'font-size="11" text-anchor="end" fill="#5c6472"',
  primary: 'font-size="9" font-weight="700" fill="#8a5700"',
  foreign: 'font-size="9" font-weight="700" fill="#3b5bdb"',
  declared: 'fill="none" stroke="#6f7785"',
  inferred: 'fill="none" stroke="#6f7785" stroke-dasharray="5 4"',
  marks: 'fill="none" stroke="#6f7785"',
};

function markup({ tag, look, attributes, text = '' }: Shape): string {
  const written = Object.entries(attributes).map(([name, value]) => `${name}="${value}"`);
  return `<${tag} ${written.join(' ')} ${LOOKS[look]}>${escapeMarkup(text)}</${tag}>`;
}

export interface Drawing {
  readonly svg: string;
  readonly bounds: Rectangle;
}

export function drawDiagram(boxes: readonly Box[], relationships: readonly Relationship[]): Drawing {
  const routes = routesOf(boxes, relationships);
  const bounds = boundsOf([extentOf(boxes, routes)], 24);
  const { x, y, width, height } = bounds;
  const lines = [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${x} ${y} ${width} ${height}" width="${width}" height="${height}"` +
      ' role="img" aria-label="Diagram of the tables" font-family="Inter, Helvetica, Arial, sans-serif" fill="#1c2028">',
    `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="#fff"/>`,
    ...routeShapes(routes).map(markup),
    ...boxes.map((box) => `<g transform="translate(${box.x} ${box.y})">${tableShapes(box).map(markup).join('')}</g>`),
    '</svg>',
  ];
  return { svg: `${lines.join('\n')}\n`, bounds };
}
