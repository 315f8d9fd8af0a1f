import type { AlterTable, Column, Position, Table, TableEdit } from '../../../schema/model';
import { changeSql, printRestatedColumn, settingsAround } from '../../../schema/plan';
import { printColumn, words } from '../../../schema/print';
import { quoteId } from '../../../sql/quote';
import { PhpEntries, type PhpEntry } from '../../php';
import { call, type ForgeContext, isForgeName, oneOrMany, rawSteps, type Step } from './dialect';
import { forgeField, rawFieldKey, withoutTableEncoding } from './field';
import { foreignKeyStep, forgeTableName, keyStep } from './keys';
import { sqlLiteral } from './table-names';

/** What one edit becomes. Neighbours of one kind then share a call or a statement. */
type Piece =
  | { kind: 'addColumn' | 'modifyColumn'; entry: PhpEntry; key: string; alone: boolean }
  | { kind: 'dropColumn'; name: string }
  | { kind: 'key'; step: Step }
  | { kind: 'step'; step: Step }
  | { kind: 'sql'; edit: TableEdit };

interface Scope {
  readonly table: string;
  readonly goal: Table;
  readonly columns: ReadonlySet<string>;
  readonly context: ForgeContext;
}

/** `former` is given for a column that exists. */
function columnPiece(column: Column, position: Position | undefined, scope: Scope, former?: Column): Piece | undefined {
  const { dialect, tables } = scope.context;
  const isEe = dialect.forge === 'ee';
  const kind = former ? 'modifyColumn' : 'addColumn';
  const key = former?.name ?? column.name;
  const renamed = key !== column.name;
  const after = typeof position === 'object' ? position.after : undefined;
  const alone = kind === 'modifyColumn' && (renamed || position !== undefined);

  const field = forgeField(column, scope.context);
  if (field && isForgeName(key, dialect) && (after === undefined || isForgeName(after, dialect))) {
    if (!isEe || position === undefined) {
      const name = renamed || (isEe && kind === 'modifyColumn') ? column.name : undefined;
      return { kind, key, alone, entry: [key, { name, ...field, after, first: position === 'first' || undefined }] };
    }
    if (kind === 'addColumn' && after !== undefined) {
      return { kind: 'step', step: call(kind, scope.table, new PhpEntries([[key, field]]), after) };
    }
  }

  // A raw field follows MODIFY in CodeIgniter, which cannot rename, and CHANGE in ExpressionEngine.
  if (renamed && !isEe) return undefined;
  const lead = isEe && kind === 'modifyColumn' && quoteId(key);
  const place = after === undefined ? position && 'FIRST' : `AFTER ${quoteId(after)}`;
  const { sqlOptions } = tables;
  const definition = former ? printRestatedColumn(former, column, sqlOptions) : printColumn(column, sqlOptions);
  const sql = words(lead, definition, place);
  const rawKey = rawFieldKey(sql);
  return { kind, key: rawKey, alone: alone || !isForgeName(rawKey, dialect), entry: [undefined, sqlLiteral(sql)] };
}

function keyPiece(edit: TableEdit, { table, columns, context }: Scope): Piece | undefined {
  const pending = (step: Step | undefined): Piece | undefined => step && { kind: 'key', step };
  const named = (name: string, step: Step): Piece | undefined =>
    isForgeName(name, context.dialect) ? { kind: 'step', step } : undefined;
  switch (edit.kind) {
    case 'add-index':
      return pending(keyStep(edit.index, columns, context));
    case 'add-foreign-key':
      return pending(foreignKeyStep(edit.foreignKey, columns, context));
    case 'drop-index': {
      const { kind, name } = edit.index;
      return named(name, kind === 'primary' ? call('dropPrimaryKey', table) : call('dropKey', table, name, false));
    }
    case 'drop-foreign-key':
      return named(edit.foreignKey.name, call('dropForeignKey', table, edit.foreignKey.name));
    default:
      return undefined;
  }
}

function pieceOf(edit: TableEdit, scope: Scope): Piece | undefined {
  const { dialect } = scope.context;
  switch (edit.kind) {
    case 'add-column':
      return columnPiece(withoutTableEncoding(edit.column, scope.goal), edit.position, scope);
    case 'modify-column':
      return columnPiece(withoutTableEncoding(edit.after, scope.goal), edit.position, scope, edit.before);
    case 'drop-column':
      return isForgeName(edit.column.name, dialect) ? { kind: 'dropColumn', name: edit.column.name } : undefined;
    default:
      return dialect.forge === 'ci4' ? keyPiece(edit, scope) : undefined;
  }
}

function joins(run: readonly Piece[], piece: Piece, { dialect }: ForgeContext): boolean {
  const last = run.at(-1);
  if (last?.kind !== piece.kind) return false;
  if (piece.kind === 'dropColumn') return dialect.forge === 'ci4';
  if (!('entry' in piece)) return true;
  return !piece.alone && run.every((other) => 'entry' in other && !other.alone && other.key !== piece.key);
}

function runSteps(run: readonly Piece[], change: AlterTable, { table, context }: Scope): Step[] {
  const steps = run.flatMap((piece) => ('step' in piece ? [piece.step] : []));
  switch (run[0]?.kind) {
    case 'addColumn':
    case 'modifyColumn':
      return [
        call(run[0].kind, table, new PhpEntries(run.flatMap((piece) => ('entry' in piece ? [piece.entry] : [])))),
      ];
    case 'dropColumn':
      return [call('dropColumn', table, oneOrMany(run.flatMap((piece) => ('name' in piece ? [piece.name] : []))))];
    case 'key':
      return [...steps, call('processIndexes', table)];
    case 'sql': {
      const edits = run.flatMap((piece) => ('edit' in piece ? [piece.edit] : []));
      return rawSteps(changeSql({ ...change, edits }, context.tables.sqlOptions));
    }
    default:
      return steps;
  }
}

export function alterTableSteps(change: AlterTable, context: ForgeContext): Step[] {
  const table = forgeTableName(change.after.name, context);
  if (table === undefined || change.atomic || settingsAround(change).enter.length > 0) {
    return rawSteps(changeSql(change, context.tables.sqlOptions));
  }
  const scope = { table, goal: change.after, columns: new Set(change.after.columns.map(({ name }) => name)), context };
  const runs: Piece[][] = [];
  for (const edit of change.edits) {
    const piece = pieceOf(edit, scope) ?? { kind: 'sql', edit };
    const run = runs.at(-1);
    if (run && joins(run, piece, context)) run.push(piece);
    else runs.push([piece]);
  }
  return runs.flatMap((run) => runSteps(run, change, scope));
}
