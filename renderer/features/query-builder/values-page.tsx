import { Button, Checkbox } from '@mantine/core';
import { blankFor } from '@shared/query-builder/edits';
import { type Assignment, EMPTY_QUERY } from '@shared/query-builder/model';
import type { ReactNode } from 'react';
import classes from './builder.module.css';
import { OperandField, Rows, SqlField, SubqueryButton } from './fields';
import type { Level } from './level';

export function ValuesPage({ level }: { level: Level }): ReactNode {
  const { query, scope } = level;
  const { kind, assignments, feed } = query;
  const rows = Array.from({ length: kind === 'INSERT' ? assignments[0]?.values.length || 1 : 1 }, (_, row) => row);
  const eachColumn = (values: (assignment: Assignment) => Assignment['values']): void =>
    level.edit({ assignments: assignments.map((each) => ({ ...each, values: values(each) })) });
  const extra = kind === 'INSERT' && (
    <>
      <Checkbox
        label="Take the rows from a SELECT"
        checked={feed !== undefined}
        onChange={({ target }) => level.edit({ feed: target.checked ? EMPTY_QUERY : undefined })}
      />
      {feed && <SubqueryButton level={level} query={feed} path={['feed']} />}
      {!feed && assignments.length > 0 && (
        <Button
          variant="subtle"
          onClick={() => eachColumn(({ column, values }) => [...values, blankFor(scope.columnOf(column))])}
        >
          Add a row
        </Button>
      )}
      {!feed && rows.length > 1 && (
        <Button variant="subtle" onClick={() => eachColumn(({ values }) => values.slice(0, -1))}>
          Remove the last row
        </Button>
      )}
    </>
  );
  const blank = { column: '', values: rows.map(() => blankFor(undefined)) };
  return (
    <Rows<Assignment>
      noun="Column"
      items={assignments}
      blank={blank}
      onChange={(changed) => level.edit({ assignments: changed })}
      extra={extra}
    >
      {({ column, values }, change, at) => {
        const filled = rows.map((row) => values[row] ?? { kind: 'sql' as const, text: 'DEFAULT' });
        return (
          <>
            <SqlField
              label="Column"
              value={column}
              choices={scope.choices()}
              onChange={(sql) => change({ column: sql, values })}
            />
            {!feed && (
              <div className={classes.values}>
                {filled.map((operand, row) => (
                  <div key={row} className={classes.row}>
                    <OperandField
                      level={level}
                      label={rows.length > 1 ? `Value in row ${row + 1}` : 'Value'}
                      operand={operand}
                      path={['assignments', at, 'values', row]}
                      onChange={(changed) => change({ column, values: filled.with(row, changed) })}
                    />
                  </div>
                ))}
              </div>
            )}
          </>
        );
      }}
    </Rows>
  );
}
