import { AppError } from '@shared/base/error';
import type { Routine, RoutineCall, RoutineParameter } from '@shared/contract/routines';
import { cellLiteral, type Dialect } from '@shared/rows/cell';
import { qualifiedName, quoteId } from '@shared/sql/quote';

/** In the order in which they run. */
export interface CallStatements {
  before: string[];
  call: string;
  after: string[];
}

const variableOf = ({ name }: RoutineParameter): string => (/^\w+$/.test(name) ? `@${name}` : `@${quoteId(name)}`);

export function callStatements(call: RoutineCall, { parameters }: Routine, dialect: Dialect): CallStatements {
  const inputs = parameters.filter(({ direction }) => direction !== 'OUT');
  if (inputs.map(({ name }) => name).join('\0') !== call.values.map(({ name }) => name).join('\0')) {
    throw new AppError('routine-changed', `The parameters of ${call.name} have changed, so it was not run.`, {
      hint: 'Refresh the form.',
    });
  }
  const literal = (parameter: RoutineParameter): string =>
    cellLiteral(parameter, call.values[inputs.indexOf(parameter)]?.value ?? null, dialect);
  const outputs = parameters.filter(({ direction }) => direction !== 'IN');
  const list = parameters.map((one) => (one.direction === 'IN' ? literal(one) : variableOf(one)));
  const invocation = `${qualifiedName(call.database, call.name)}(${list.join(', ')})`;
  // A variable has no BIT type, so it holds a number or bytes. HEX reads both.
  const read = (one: RoutineParameter): string =>
    one.kind === 'bits' ? `CONV(HEX(${variableOf(one)}), 16, 2)` : variableOf(one);
  return {
    before: outputs.map((one) => `SET ${variableOf(one)} = ${one.direction === 'OUT' ? 'NULL' : literal(one)}`),
    call: call.kind === 'procedure' ? `CALL ${invocation}` : `SELECT ${invocation} AS ${quoteId(call.name)}`,
    after:
      outputs.length > 0 ? [`SELECT ${outputs.map((one) => `${read(one)} AS ${quoteId(one.name)}`).join(', ')}`] : [],
  };
}
