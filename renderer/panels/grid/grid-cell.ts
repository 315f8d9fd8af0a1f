import type { GridGeometry } from './grid-geometry';

/** All that can differ between two cells of one column. */
export interface CellLook {
  text: string;
  className: string;
  /** The same names each time for one kind of cell. Those without a value are removed. */
  attributes: Record<string, string | undefined>;
}

/** One element of the grid. It remembers what it shows, and touches the page only where that changes. */
export class GridCell {
  readonly element = document.createElement('div');
  readonly #text = new Text();
  #look: CellLook = { text: '', className: '', attributes: {} };
  #box = '';

  /** `wrap` puts the text into the cell, where it is not to stand there alone. */
  constructor(role: string, wrap: (text: Text) => Node[] = (text) => [text]) {
    this.element.role = role;
    this.element.append(...wrap(this.#text));
  }

  place(column: number, geometry: GridGeometry): void {
    const [left, width] = [geometry.leftOf(column), geometry.widthOf(column)];
    const frozen = geometry.isFrozen(column);
    const box = `${column} ${left} ${width} ${frozen}`;
    if (box === this.#box) return;
    this.#box = box;
    this.element.ariaColIndex = String(column + 2);
    this.element.toggleAttribute('data-frozen', frozen);
    Object.assign(this.element.style, {
      marginLeft: `${left}px`,
      width: `${width}px`,
      left: frozen ? `${left}px` : '',
    });
  }

  show(look: CellLook): void {
    const before = this.#look;
    this.#look = look;
    if (look.text !== before.text) this.#text.data = look.text;
    if (look.className !== before.className) this.element.className = look.className;
    for (const name in look.attributes) {
      const value = look.attributes[name];
      if (value === before.attributes[name]) continue;
      if (value === undefined) this.element.removeAttribute(name);
      else this.element.setAttribute(name, value);
    }
  }
}
