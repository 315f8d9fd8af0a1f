import { AppError } from '../base/error';
import { type Span, SqlText } from '../refactor';
import type { Routine, Table, Trigger } from '../schema/model';
import { printObject } from '../schema/print';
import { has } from '../sql/capabilities';
import type { Flavor } from '../sql/flavor';
import { positionAt } from '../sql/lexer';
import { quoteId } from '../sql/quote';
import { Diagnostics, type Fate, type Jumps, withJump } from './diagnostics';
import { placesIn } from './effects';
import type { Legend, Point, Variable } from './model';
import * as probes from './probes';
import { type Block, type Choice, type Handler, type Loop, type Node, parseBody } from './syntax';
import * as variables from './variables';

export type StoredProgram = Routine | Trigger;

export interface InstrumentOptions {
  flavor: Flavor;
  /** A trigger's table. */
  table?: Table;
  /** Only the client calls it. */
  outermost?: boolean;
}

/** What is in force at a place in the body. */
interface Place {
  scope: readonly Variable[];
  jumps: Jumps;
  /** The condition of each enclosing WHILE, by its label in lower case. */
  whiles: ReadonlyMap<string, Span>;
}

/** Writes a probe, once a place has been found for it. */
type Probe = (scope: readonly Variable[], fate: Fate) => string;

const GUARD: Probe = () => probes.LOOP_GUARD;

export function readBody({ body, sqlMode = '' }: StoredProgram): { sql: SqlText; root: Node } {
  if (sqlMode.split(',').includes('ORACLE')) throw new AppError('unread-program', 'It is written in ORACLE mode.');
  const sql = new SqlText(body, sqlMode);
  return { sql, root: parseBody(sql) };
}

/** Writes a body again with a probe before each statement. A probe that would be noticed waits for a later place. */
class Instrumenter {
  readonly #program: StoredProgram;
  readonly #options: InstrumentOptions;
  readonly #legend: Legend;
  readonly #sql: SqlText;
  readonly #root: Node;
  readonly #source: string;
  readonly #fragile: boolean;
  readonly #diagnostics: Diagnostics;
  readonly #userVariables: Variable[];
  readonly #scopes = new Map<string, number>();
  #waiting: Probe[] = [];

  constructor(program: StoredProgram, legend: Legend, options: InstrumentOptions) {
    this.#program = program;
    this.#options = options;
    this.#legend = legend;
    ({ sql: this.#sql, root: this.#root } = readBody(program));
    this.#source = printObject(program);
    this.#fragile = has(options.flavor, 'conditionsClearDiagnostics');
    this.#diagnostics = new Diagnostics(this.#sql, this.#fragile);
    this.#userVariables = variables.withVariables([], variables.userVariablesIn(this.#sql));
  }

  /** Only a procedure hands on the warnings of its last statement. */
  get #exit(): Fate {
    if (!this.#fragile || this.#program.kind !== 'procedure') return 'cleared';
    return this.#options.outermost ? 'sent' : 'read';
  }

  body(): string {
    const [program, root, sql] = [this.#program, this.#root, this.#sql];
    this.#legend.programs.push({ kind: program.kind, name: program.name, source: this.#source });
    const given =
      program.kind === 'trigger'
        ? variables.rowsOf(program, this.#options.table)
        : variables.parametersOf(program, sql);
    const place = { scope: variables.withVariables([], given), jumps: new Map(), whiles: new Map() };
    const ending = root.kind === 'block' ? [] : this.#ending({ from: sql.whole.to - 1, to: sql.whole.to });
    return `BEGIN ${probes.DECLARE_FRAME}\n${this.#list([root], place, this.#exit, ending)}\nEND`;
  }

  #ending(span: Span): Probe[] {
    return this.#program.kind === 'function' ? [] : [this.#probe(span, 'end')];
  }

  #probe(span: Span, kind: Point['kind'] = 'statement', write = probes.probeStatement): Probe {
    return (visible, fate) => {
      const { points, scopes, programs } = this.#legend;
      const scope = [
        ...(kind === 'handler' ? probes.CAUGHT : []),
        ...visible,
        ...this.#userVariables,
        // Sending the warnings has just changed it.
        ...(fate === 'sent' ? [] : [probes.ROW_COUNT]),
      ];
      const key = JSON.stringify(scope);
      if (!this.#scopes.has(key)) this.#scopes.set(key, scopes.push(scope) - 1);
      const bodyStart = this.#source.length - this.#program.body.length;
      const start = bodyStart + (this.#sql.tokens[span.from]?.start ?? 0);
      const point: Point = {
        program: programs.length - 1,
        kind,
        start,
        end: bodyStart + (this.#sql.tokens[span.to - 1]?.end ?? 0),
        line: positionAt(this.#source, start).line,
        scope: this.#scopes.get(key) ?? 0,
        calls: kind === 'return' ? this.#callsIn(span) : undefined,
      };
      return write(points.push(point) - 1, scope);
    };
  }

  #callsIn(span: Span): Point['calls'] {
    const places = placesIn(span);
    return {
      names: places.flatMap((at) => (this.#sql.word(at + 1) === '(' && this.#sql.name(at)?.toLowerCase()) || []),
      repeats: places.some((at) => this.#sql.word(at) === 'SELECT'),
    };
  }

  /** These probes and those that have been waiting, unless they must all wait on. */
  #record(added: Probe[], { scope }: Place, fate: Fate): string {
    this.#waiting.push(...added);
    if (fate === 'read' || this.#waiting.length === 0) return '';
    const written = this.#waiting.splice(0).map((probe) => probe(scope, fate));
    return `${fate === 'sent' ? probes.SEND_WARNINGS : ''}${written.join('\n')}\n`;
  }

  /** A probe that is still waiting at the end is given up, since other paths join there. */
  #list(nodes: readonly Node[], place: Place, after: Fate, last: Probe[] = []): string {
    const fateAt = (index: number): Fate => this.#diagnostics.before(nodes.slice(index), after, place.jumps);
    const written = nodes.map((node, index) => `${this.#node(node, place, fateAt(index), fateAt(index + 1))};\n`);
    const end = this.#record(last, place, after);
    this.#waiting = [];
    return written.join('') + end;
  }

  #node(node: Node, place: Place, before: Fate, after: Fate): string {
    if (node.kind === 'simple') return this.#simple(node.head, place, before);
    if (node.kind === 'block') return this.#block(node, place, after);
    if (node.kind === 'loop') return this.#loop(node, place, before, after);
    const probe = this.#record([this.#probe(node.head)], place, before);
    return probe + (node.kind === 'if' ? this.#if(node, place, after) : this.#case(node, place, after));
  }

  #simple(head: Span, place: Place, fate: Fate): string {
    const word = this.#sql.word(head.from);
    const label = this.#sql.name(head.from + 1)?.toLowerCase() ?? '';
    const rootLabel = this.#root.kind === 'block' ? this.#root.label : undefined;
    const returns = word === 'RETURN' || (word === 'LEAVE' && label === rootLabel?.toLowerCase());
    const condition = word === 'ITERATE' ? place.whiles.get(label) : undefined;
    const due = [this.#probe(head, returns ? 'return' : 'statement'), ...(condition ? [this.#probe(condition)] : [])];
    return this.#record(due, place, fate) + this.#sql.written(head);
  }

  /** Each branch takes over the probes that could not stand before the condition. */
  #branches(place: Place, after: Fate): (nodes: readonly Node[]) => string {
    const waiting = this.#waiting.splice(0);
    return (nodes) => {
      this.#waiting = [...waiting];
      return this.#list(nodes, place, after);
    };
  }

  /** ELSEIF becomes an IF inside ELSE, which has room for a probe. */
  #if({ branches: [first, ...others], otherwise }: Choice, place: Place, after: Fate): string {
    if (!first) return '';
    const branch = this.#branches(place, after);
    const [second] = others;
    const rest: Node[] | undefined = second
      ? [{ kind: 'if', head: second.head, branches: others, otherwise }]
      : otherwise;
    const condition = this.#sql.written({ ...first.head, from: first.head.from + 1 });
    return `IF ${condition} THEN\n${branch(first.body)}${rest ? `ELSE\n${branch(rest)}` : ''}END IF`;
  }

  #case({ head, branches, otherwise }: Choice, place: Place, after: Fate): string {
    const branch = this.#branches(place, after);
    const whens = branches.map((when) => `${this.#sql.written(when.head)} THEN\n${branch(when.body)}`);
    return `${this.#sql.written(head)} ${whens.join('')}${otherwise ? `ELSE\n${branch(otherwise)}` : ''}END CASE`;
  }

  #loop({ word, head, label, body, until }: Loop, outer: Place, before: Fate, after: Fate): string {
    const isBare = word === 'LOOP' || word === 'REPEAT';
    const opening = this.#record(isBare ? [] : [this.#probe(head)], outer, before);
    const counters = word === 'FOR' ? variables.loopVariables(this.#sql, head) : [];
    const place = {
      scope: variables.withVariables(outer.scope, counters),
      jumps: withJump(outer.jumps, label, after, before),
      whiles: word === 'WHILE' && label ? new Map([...outer.whiles, [label.toLowerCase(), head]]) : outer.whiles,
    };
    this.#waiting = word === 'WHILE' ? [GUARD] : [GUARD, this.#probe(head)];
    const condition = word === 'WHILE' ? head : until;
    const atEnd = until ? this.#diagnostics.at(until) : before;
    const inside = this.#list(body, place, atEnd, condition && [this.#probe(condition)]);
    const start = `${labelled(label)}${this.#sql.written(head)}${isBare ? '' : ' DO'}`;
    return `${opening}${start}\n${inside}${until ? this.#sql.written(until) : ''} END ${word}`;
  }

  #block(block: Block, outer: Place, after: Fate): string {
    const sql = this.#sql;
    const place = { ...outer, jumps: withJump(outer.jumps, block.label, after, after) };
    const isRoot = block === this.#root;
    const first = block.declarations.find(({ head }) => variables.declaresVariables(sql, head));
    const opening = first ? this.#record([], outer, this.#diagnostics.at(first.head)) : '';
    const declarations = block.declarations.map((declaration) => {
      const { head } = declaration;
      if (declaration.kind === 'handler') return this.#handler(declaration, place, isRoot ? block.end : undefined);
      if (!variables.declaresVariables(sql, head)) return `${sql.written(head)};\n`;
      const isStep = sql.find(head, /^DEFAULT$/) < head.to && this.#diagnostics.at(head) === 'cleared';
      const probe = isStep ? this.#probe(head, 'statement', probes.probeDeclaration)(place.scope, 'cleared') : '';
      place.scope = variables.withVariables(place.scope, variables.declaredBy(sql, head));
      return `${probe}${sql.written(head)};\n`;
    });
    const inside = this.#list(block.body, place, after, isRoot ? this.#ending(block.end) : []);
    return `${opening}${labelled(block.label)}${sql.written(block.head)}\n${declarations.join('')}${inside}END`;
  }

  /** `programEnd` is given for the handlers of the outermost block, where EXIT ends the program. */
  #handler({ head, body }: Handler, { scope }: Place, programEnd: Span | undefined): string {
    const outside = this.#waiting;
    this.#waiting = [this.#probe(head, 'handler')];
    const endsProgram = programEnd && this.#sql.word(head.from + 1) === 'EXIT' && this.#exit !== 'read';
    const place = { scope, jumps: new Map(), whiles: new Map() };
    const inside = endsProgram
      ? this.#list(body, place, this.#exit, this.#ending(programEnd))
      : this.#list(body, place, 'cleared');
    this.#waiting = outside;
    return `${this.#sql.written(head)} BEGIN ${probes.catchSql(this.#fragile)}\n${inside}END;\n`;
  }
}

function labelled(label: string | undefined): string {
  return label === undefined ? '' : `${quoteId(label)}: `;
}

/** A copy of a program that records its own run. Its source and points are added to the legend. */
export function instrument<P extends StoredProgram>(program: P, legend: Legend, options: InstrumentOptions): P {
  return { ...program, body: new Instrumenter(program, legend, options).body() };
}
