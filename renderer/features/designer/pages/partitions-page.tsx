import { Input, Text } from '@mantine/core';
import { TextField } from '@renderer/ui/fields';
import type { Partition, Partitioning, PartitionScheme } from '@shared/schema/model';
import {
  boundOf,
  boundText,
  COUNTED_METHODS,
  editPartition,
  editPartitioning,
  hasBounds,
  PARTITION_METHODS,
  setPartitionMethod,
} from '@shared/schema-edit/partitions';
import { errorIn } from '@shared/schema-edit/problem';
import type { ReactNode } from 'react';
import { CommitBox, CommitSelect } from '../commit-box';
import classes from '../designer.module.css';
import { Findings, type PageProps, typedCount } from '../fields';
import rows from '../rows.module.css';
import { RemoveButton, RowList, stateOf, TextCell } from './row-list';

type Props = PageProps & { partitioning: Partitioning };

function expressionLabel({ method }: PartitionScheme): string {
  return /KEY|COLUMNS/.test(method) ? 'Columns' : 'Expression';
}

interface MethodFieldProps {
  label: string;
  methods: readonly string[];
  value?: string;
  onCommit(method: string): void;
}

function MethodField({ label, methods, value = '', onCommit }: MethodFieldProps): ReactNode {
  const options = Object.fromEntries([...methods, value].map((method) => [method, method || 'Nothing']));
  return (
    <Input.Wrapper label={label} labelElement="div">
      <CommitSelect framed label={label} options={options} value={value} onCommit={onCommit} />
    </Input.Wrapper>
  );
}

function SchemeFields({ partitioning, problems, edit }: Props): ReactNode {
  const { method, sub, partitions } = partitioning;
  const set = (patch: Partial<Partitioning>, field?: string): void =>
    edit((each) => editPartitioning(each, patch), field && `partitioning.${field}`);
  const namesSubpartitions = partitions.some(({ subpartitions }) => subpartitions);
  return (
    <>
      <TextField
        code
        label={expressionLabel(partitioning)}
        value={partitioning.expression}
        error={errorIn(problems, 'expression')}
        onChange={(expression) => set({ expression }, 'expression')}
      />
      {partitions.length === 0 && !hasBounds(method) && (
        <TextField
          label="Number of partitions"
          placeholder="1"
          value={partitioning.count?.toString()}
          error={errorIn(problems, 'count')}
          onChange={(text) => set({ count: typedCount(text) }, 'count')}
        />
      )}
      {hasBounds(method) && (
        <MethodField
          label="Subpartition by"
          methods={[...(namesSubpartitions ? [] : ['']), ...COUNTED_METHODS]}
          value={sub?.method}
          onCommit={(by) => set({ sub: by ? { ...(sub ?? { expression: '', count: 2 }), method: by } : undefined })}
        />
      )}
      {sub && (
        <TextField
          code
          label={`Subpartition ${expressionLabel(sub).toLowerCase()}`}
          value={sub.expression}
          error={errorIn(problems, 'subExpression')}
          onChange={(expression) => set({ sub: { ...sub, expression } }, 'subExpression')}
        />
      )}
      {sub && !namesSubpartitions && (
        <TextField
          label="Subpartitions in each"
          placeholder="1"
          value={sub.count?.toString()}
          error={errorIn(problems, 'subCount')}
          onChange={(text) => set({ sub: { ...sub, count: typedCount(text) } }, 'subCount')}
        />
      )}
    </>
  );
}

function PartitionRows({
  partitioning: { method, partitions },
  entry: { original },
  problems,
  edit,
}: Props): ReactNode {
  const heading = method.startsWith('LIST') ? 'Values in' : hasBounds(method) ? 'Values less than' : 'Holds';
  const row = (partition: Partition, at: number): ReactNode => {
    const findings = problems.filter((problem) => problem.at === at);
    const set = (patch: Partial<Partition>, field?: string): void =>
      edit((each) => editPartition(each, at, patch), field && `partition${at}.${field}`);
    return (
      <fieldset
        key={at}
        className={rows.row}
        aria-label={`partition ${partition.name}`}
        data-state={stateOf(partition, original && (original.partitioning?.partitions ?? []))}
      >
        <div className={rows.cells} data-cells>
          <TextCell
            label="Name"
            value={partition.name}
            invalid={errorIn(findings, 'name') !== undefined}
            onChange={(name) => set({ name }, 'name')}
          />
          {hasBounds(method) ? (
            <CommitBox
              first
              label={heading}
              value={boundText(partition)}
              invalid={errorIn(findings, 'bound') !== undefined}
              onCommit={(text) => set({ bound: boundOf(method, text) })}
            />
          ) : (
            <span className={rows.note}>{partition.bound}</span>
          )}
          <TextCell
            label="Comment"
            value={partition.comment}
            onChange={(text) => set({ comment: text || undefined }, 'comment')}
          />
          <RemoveButton
            label={`Remove partition ${partition.name}`}
            onClick={() => edit((each) => editPartitioning(each, { partitions: partitions.toSpliced(at, 1) }))}
          />
        </div>
        <Findings findings={findings} />
      </fieldset>
    );
  };
  return (
    <RowList
      cells={[
        ['Name', '200px'],
        [heading, 'minmax(200px, 1fr)'],
        ['Comment', 'minmax(90px, 1fr)'],
        ['', '20px'],
      ]}
    >
      {partitions.map(row)}
    </RowList>
  );
}

export function PartitionsPage(props: PageProps): ReactNode {
  const { entry, problems, edit } = props;
  const { partitioning } = entry.table;
  return (
    <>
      <div className={classes.scheme}>
        <MethodField
          label="Partition by"
          methods={['', ...PARTITION_METHODS, entry.original?.partitioning?.method ?? '']}
          value={partitioning?.method}
          onCommit={(method) => edit((each) => setPartitionMethod(each, method))}
        />
        {partitioning && <SchemeFields {...props} partitioning={partitioning} />}
        <Text className={classes.wide} size="xs" c="dimmed">
          {partitioning
            ? 'Removing a partition deletes no rows: they move to the others, and the server refuses if one fits nowhere.'
            : 'Partitions store the rows of a large table in parts, by a range, a list or a hash of their values.'}
        </Text>
      </div>
      <Findings findings={problems.filter(({ field }) => field === 'list')} />
      {partitioning && partitioning.partitions.length > 0 && <PartitionRows {...props} partitioning={partitioning} />}
    </>
  );
}
