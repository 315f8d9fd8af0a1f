import { Button, Checkbox, Stack, Text, TextInput } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { openApplyDialog, openSaveMigrationDialog } from '@renderer/panels/changes';
import { SideBySide } from '@renderer/ui/code';
import { EmptyState, Split, Toolbar } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import type { Tab } from '@renderer/workspace/tabs';
import { countOf, formatCount } from '@shared/base/format';
import type { DatabaseRef } from '@shared/contract/catalog';
import { selectDifferences } from '@shared/schema/checklist';
import { type Difference, type ObjectName, objectKey, type Plan, type Rename } from '@shared/schema/model';
import type { ResolvedPlan } from '@shared/schema/plan';
import { printDefinition } from '@shared/schema/print';
import { IconSearch } from '@tabler/icons-react';
import { type ReactNode, useMemo, useState } from 'react';
import classes from './compare.module.css';
import { DifferenceList } from './difference-list';
import { type DifferenceRow, differenceRows } from './difference-rows';
import { askForRename } from './rename-offers';
import { tickedWithout, toggled } from './ticks';

interface ComparisonProps {
  tab: Tab;
  plan: ResolvedPlan;
  differences: readonly Difference[];
  /** What may differ in spelling only, as no server could be asked. */
  unconfirmed: readonly ObjectName[];
  labels: readonly [from: string, to: string];
  /** The From side, when it is a database. */
  target?: DatabaseRef;
  /** Where migrations go unless the user says otherwise. */
  dir?: string;
  /** The database that has these changes already. */
  appliedTo?: DatabaseRef;
  unticked: readonly string[];
  onUntick(ids: string[]): void;
  onRename(rename: Rename): void;
}

function Details({ row, plan, labels, differences }: { row: DifferenceRow } & ComparisonProps): ReactNode {
  const own = new Set(row.differences.map(({ id }) => id));
  const required = new Set(row.differences.flatMap(({ requires }) => requires).filter((id) => !own.has(id)));
  const needs = differences.filter(({ id }) => required.has(id));
  const losses = row.differences.flatMap((difference) => difference.losses);
  return (
    <>
      <SideBySide
        afterFirst
        before={printDefinition(plan.before, { ...row.object, name: row.formerName ?? row.object.name })}
        after={printDefinition(plan.after, row.object)}
        beforeLabel={`In ${labels[0]}`}
        afterLabel={`In ${labels[1]}`}
      />
      {losses.length + needs.length > 0 && (
        <Stack className={classes.notes} gap={2} tabIndex={0}>
          {losses.map((loss) => (
            <Text key={loss} c="red">
              {loss}
            </Text>
          ))}
          {needs.length > 0 && (
            <Text c="dimmed">
              Needs:{' '}
              {needs.map(({ summary, part, object }) => (part ? `${summary} (${object.name})` : summary)).join('; ')}.
            </Text>
          )}
        </Stack>
      )}
    </>
  );
}

export function Comparison(props: ComparisonProps): ReactNode {
  const { tab, plan, differences, labels, target, dir, appliedTo, unticked, onUntick, onRename } = props;
  const [filter, setFilter] = useState('');
  const [currentKey, setCurrentKey] = useState<string>();
  const rows = useMemo(() => differenceRows(differences, filter), [differences, filter]);
  const ticked = useMemo(() => tickedWithout(differences, unticked), [differences, unticked]);
  const current = rows.find(({ key }) => key === currentKey) ?? rows[0];
  const listed = rows.flatMap((row) => (row.isPart ? [] : row.differences.map(({ id }) => id)));
  const tickedListed = listed.filter((id) => ticked.has(id)).length;
  const losing = differences.filter(({ id, losses }) => ticked.has(id) && losses.length > 0).length;

  const tick = (ids: string[], on: boolean): void => onUntick(toggled(differences, ticked, ids, on));
  const chosen = (): Plan => (ticked.size === differences.length ? plan : selectDifferences(plan, ticked));
  const apply = (): unknown => target && openApplyDialog({ plan: chosen(), target });
  const save = (): unknown =>
    openSaveMigrationDialog({
      plan: chosen(),
      dir,
      target: appliedTo ?? target,
      applied: appliedTo !== undefined,
      record: dir !== undefined,
    });
  async function markRename(): Promise<void> {
    const rename = await askForRename(differences);
    if (rename) onRename(rename);
  }
  const none = ticked.size === 0;
  useTabCommands(tab, [
    {
      id: 'compare.save',
      title: 'Save the ticked changes as a migration…',
      shortcut: 'mod+S',
      disabled: none,
      run: save,
    },
    {
      id: 'compare.apply',
      title: 'Apply the ticked changes…',
      shortcut: 'mod+Enter',
      disabled: none || !target,
      run: apply,
    },
    { id: 'compare.tickAll', title: 'Tick all differences', run: () => tick(listed, true) },
    { id: 'compare.tickNone', title: 'Untick all differences', run: () => tick(listed, false) },
    { id: 'compare.rename', title: 'Mark a rename…', run: markRename },
  ]);

  const list = (
    <>
      <Toolbar>
        <Checkbox
          aria-label="Tick all"
          checked={listed.length > 0 && tickedListed === listed.length}
          indeterminate={tickedListed > 0 && tickedListed < listed.length}
          onChange={() => tick(listed, tickedListed < listed.length)}
        />
        <TextInput
          aria-label="Filter the differences"
          placeholder="Filter"
          flex={1}
          leftSection={<IconSearch size={14} />}
          value={filter}
          onChange={(event) => setFilter(event.target.value)}
        />
        <Button variant="default" onClick={markRename}>
          Mark a rename…
        </Button>
      </Toolbar>
      {current && (
        <DifferenceList
          rows={rows}
          current={current}
          ticked={ticked}
          unconfirmed={new Set(props.unconfirmed.map(objectKey))}
          onSelect={({ key }) => setCurrentKey(key)}
          onTick={tick}
        />
      )}
    </>
  );
  return (
    <>
      <Split
        name="compare"
        firstSize="34%"
        first={list}
        second={
          current ? (
            <Details row={current} {...props} />
          ) : (
            <EmptyState title="Nothing matches">Change the filter.</EmptyState>
          )
        }
      />
      <div className={classes.footer}>
        <Text flex={1} role="status">
          {formatCount(ticked.size)} of {countOf(differences.length, 'difference')} ticked
          {losing > 0 && (
            <Text span inherit c="red">
              , {formatCount(losing)} can lose data
            </Text>
          )}
        </Text>
        {target && (
          <Button variant="default" disabled={none} onClick={() => attempt(apply)}>
            Apply to {labels[0]}…
          </Button>
        )}
        <Button disabled={none} onClick={() => attempt(save)}>
          Save as migration…
        </Button>
      </div>
    </>
  );
}
