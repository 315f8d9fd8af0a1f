import { type Column, EMPTY_SCHEMA, type Schema, type Table } from '../schema/model';
import type { Usage } from './usage';

/** Other engines, such as FEDERATED and MERGE, keep their rows elsewhere: a copy's rows would go into the real table. */
const SELF_CONTAINED = /^(?:InnoDB|MyISAM|Aria)$/i;

function copyOfColumn(column: Column): Column {
  const isSequence = column.default.kind === 'expression' && /\bnextval\b/i.test(column.default.sql);
  return { ...column, check: undefined, default: isSequence ? { kind: 'literal', value: '0' } : column.default };
}

function copyOfTable(table: Table): Table {
  const { options, partitioning } = table;
  const engine = SELF_CONTAINED.test(options.engine ?? '') ? options.engine : undefined;
  return {
    ...table,
    columns: table.columns.map(copyOfColumn),
    foreignKeys: [],
    checks: [],
    options: { ...options, engine: engine ?? 'InnoDB', rowFormat: engine && options.rowFormat, other: undefined },
    partitioning:
      engine === undefined || !partitioning
        ? undefined
        : { ...partitioning, partitions: partitioning.partitions.map((each) => ({ ...each, verbatim: undefined })) },
  };
}

/** What the statement reaches, with its indexes, and without whatever could refuse a row or lead out of the copy. */
export function schemaOfCopy({ tables, views, functions }: Usage): Schema {
  return {
    ...EMPTY_SCHEMA,
    tables: tables.map(copyOfTable),
    views,
    // A server with a binary log wants this promise of a function, and does not check it.
    routines: functions.map((routine) => ({ ...routine, dataAccess: 'READS SQL DATA' })),
  };
}
