import { Checkbox, NativeSelect, Text } from '@mantine/core';
import { Choice, TextField } from '@renderer/ui/fields';
import { withOutputs } from '@shared/query-builder/edits';
import { AGGREGATES, EMPTY_QUERY, type Output, outputOf } from '@shared/query-builder/model';
import { Printer, sqlName } from '@shared/query-builder/print';
import type { ReactNode } from 'react';
import { Conditions } from './conditions';
import { AddButton, Rows, SqlField, SubqueryButton } from './fields';
import type { Level } from './level';

type PageProps = { level: Level };

/** What grouped rows can be filtered and ordered by: the aggregates and aliases first. */
function resultChoices({ query, scope, choices }: Level): string[] {
  const printer = new Printer(scope.catalog.mode);
  const own = query.outputs.flatMap((output) => [
    ...(output.aggregate ? [printer.expression(output)] : []),
    ...(output.alias ? [sqlName(output.alias)] : []),
  ]);
  return [...own, ...(query.groupBy.length > 0 ? ['COUNT(*)'] : []), ...choices];
}

export function ColumnsPage({ level }: PageProps): ReactNode {
  const { query } = level;
  const setOutputs = (outputs: Output[]): void => level.edit(withOutputs(query, outputs));
  const add = (output: Output) => (): void => setOutputs([...query.outputs, output]);
  const extra = (
    <>
      <AddButton label="Add a count of rows" onAdd={add({ ...outputOf('*'), aggregate: 'COUNT' })} />
      <AddButton
        label="Add subquery"
        onAdd={add({ value: { kind: 'query', query: EMPTY_QUERY }, aggregate: '', alias: 'value' })}
      />
      <Checkbox
        label="Distinct rows only"
        checked={query.distinct}
        onChange={({ target }) => level.edit({ distinct: target.checked })}
      />
      {query.outputs.length === 0 && (
        <Text size="xs" c="dimmed" ml="auto">
          With none ticked, all columns are shown.
        </Text>
      )}
    </>
  );
  return (
    <Rows noun="Column" items={query.outputs} blank={outputOf('')} onChange={setOutputs} extra={extra}>
      {({ value, aggregate, alias }, change, at) => (
        <>
          {value.kind === 'query' ? (
            <SubqueryButton level={level} query={value.query} path={['outputs', at, 'value', 'query']} />
          ) : (
            <SqlField
              label="Expression"
              value={value.text}
              choices={level.choices}
              onChange={(text) => change({ ...outputOf(text), aggregate, alias })}
            />
          )}
          <Choice
            aria-label="Aggregate"
            none="No aggregate"
            options={AGGREGATES}
            value={aggregate.toUpperCase()}
            onChange={(chosen) => change({ value, alias, aggregate: chosen })}
          />
          <TextField
            aria-label="Alias"
            placeholder="Alias"
            value={alias}
            onChange={(text) => change({ value, aggregate, alias: text })}
          />
        </>
      )}
    </Rows>
  );
}

export function WherePage({ level }: PageProps): ReactNode {
  return (
    <Conditions level={level} value={level.query.where} path={['where']} onChange={(where) => level.edit({ where })} />
  );
}

export function GroupingPage({ level }: PageProps): ReactNode {
  const { groupBy, rollup, having } = level.query;
  const totals = (
    <Checkbox
      label="Add rows of totals (ROLLUP)"
      checked={rollup}
      onChange={({ target }) => level.edit({ rollup: target.checked })}
    />
  );
  return (
    <>
      <Rows
        noun="Grouping"
        items={groupBy}
        blank=""
        onChange={(changed) => level.edit({ groupBy: changed })}
        extra={totals}
      >
        {(sql, change) => <SqlField label="Group by" value={sql} choices={level.choices} onChange={change} />}
      </Rows>
      <Text size="xs" fw={600}>
        Keep the groups that match (HAVING)
      </Text>
      <Conditions
        level={level}
        value={having}
        path={['having']}
        subjects={resultChoices(level)}
        onChange={(changed) => level.edit({ having: changed })}
      />
    </>
  );
}

export function OrderPage({ level }: PageProps): ReactNode {
  const { orderBy, limit, offset } = level.query;
  const counts = (
    <>
      <TextField
        ml="auto"
        w={110}
        aria-label="Limit"
        placeholder="Limit"
        value={limit}
        onChange={(text) => level.edit({ limit: text })}
      />
      <TextField
        w={110}
        aria-label="Offset"
        placeholder="Offset"
        value={offset}
        onChange={(text) => level.edit({ offset: text })}
      />
    </>
  );
  return (
    <Rows
      noun="Order"
      items={orderBy}
      blank={{ sql: '', descending: false }}
      onChange={(changed) => level.edit({ orderBy: changed })}
      extra={counts}
    >
      {({ sql, descending }, change) => (
        <>
          <SqlField
            label="Order by"
            value={sql}
            choices={resultChoices(level)}
            onChange={(text) => change({ sql: text, descending })}
          />
          <NativeSelect
            aria-label="Direction"
            data={['Ascending', 'Descending']}
            value={descending ? 'Descending' : 'Ascending'}
            onChange={({ target }) => change({ sql, descending: target.value === 'Descending' })}
          />
        </>
      )}
    </Rows>
  );
}
