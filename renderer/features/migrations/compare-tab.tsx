import { Text } from '@mantine/core';
import { RenameOffers, tryTo } from '@renderer/panels/changes';
import { EmptyState, ErrorAlert, IconButton, Loading } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { useConnection } from '@renderer/workspace/databases';
import { type TabProps, updateTab, useTabState, useWorkspace } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import { renamesThatFit } from '@shared/codegen/migrations/renames';
import { type DatabaseRef, SchemaSource } from '@shared/contract/catalog';
import { listDifferences } from '@shared/schema/checklist';
import { Rename } from '@shared/schema/model';
import { likelyRenames, ResolvedPlan } from '@shared/schema/plan';
import { IconArrowsExchange, IconCircleCheck, IconDatabase, IconGitCompare, IconRefresh } from '@tabler/icons-react';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { z } from 'zod';
import classes from './compare.module.css';
import { Comparison } from './comparison';
import { draftGroups, Side, sideOf } from './side';
import { SidePicker } from './side-picker';
import { useSide } from './use-side';

const Params = z.object({
  from: SchemaSource.optional().catch(undefined),
  to: SchemaSource.optional().catch(undefined),
  renames: z.array(Rename).optional().catch(undefined),
  dir: z.string().optional().catch(undefined),
  /** What to call a schema that came with the tab. */
  givenName: z.string().catch('Draft'),
});

/** Without `renames`, those that the drafts carry are used. */
const Choices = z.object({ from: Side, to: Side, renames: z.array(Rename).optional(), unticked: z.array(z.string()) });

function databaseOf({ kind, connectionId, database }: Side): DatabaseRef | undefined {
  return kind === 'database' && connectionId && database ? { connectionId, database } : undefined;
}

/** They are `open` where they bear on the result. */
function Warnings({ warnings, open }: { warnings: string[]; open: boolean }): ReactNode {
  if (warnings.length === 0) return null;
  return (
    <details className={classes.band} open={open}>
      <summary>{countOf(warnings.length, 'note')} from reading the sources</summary>
      {warnings.map((warning, index) => (
        <Text key={index}>{warning}</Text>
      ))}
    </details>
  );
}

export function CompareTab({ tab, active }: TabProps): ReactNode {
  const params = useMemo(() => Params.parse(tab.params), [tab.params]);
  const [choices, setChoices] = useTabState(tab, 'choices', Choices, () => ({
    from: sideOf(params.from),
    to: sideOf(params.to),
    renames: params.renames,
    unticked: [],
  }));
  // Drafts change only while their own tab is in front.
  const [groups, setGroups] = useState(() => draftGroups(useWorkspace.getState().tabs));
  useEffect(() => {
    if (active) setGroups(draftGroups(useWorkspace.getState().tabs));
  }, [active]);
  const given = [params.to, params.from].find((source) => source?.kind === 'draft');
  const from = useSide(choices.from, choices.to, groups, given, params.givenName);
  const to = useSide(choices.to, choices.from, groups, given, params.givenName, { renames: choices.renames });
  const [target, goal] = [databaseOf(choices.from), databaseOf(choices.to)];
  const [fromServer, toServer] = [useConnection(target?.connectionId), useConnection(goal?.connectionId)];
  const namesClash = from.label === to.label && fromServer && toServer;
  const labels = namesClash
    ? ([`${fromServer.name} / ${from.label}`, `${toServer.name} / ${to.label}`] as const)
    : ([from.label, to.label] as const);

  const title = from.chosen && to.chosen ? `${to.label} → ${from.label}` : tab.title;
  useEffect(() => {
    if (title !== tab.title) updateTab(tab.id, { title });
  }, [tab.id, tab.title, title]);

  const [before, after, wanted] = [from.schema, to.schema, choices.renames ?? to.renames];
  const compared = useMemo(() => {
    if (!before || !after) return undefined;
    return tryTo(() => {
      const plan = ResolvedPlan.of({ before, after, renames: renamesThatFit(before, after, wanted) });
      return { plan, differences: listDifferences(plan), likely: likelyRenames(plan) };
    });
  }, [before, after, wanted]);

  const setSides = (sides: { from?: Side; to?: Side }): void =>
    setChoices((now) => ({ from: now.from, to: now.to, ...sides, unticked: [] }));
  const swap = (): void => setSides({ from: choices.to, to: choices.from });
  const reload = (): unknown => [from.reload(), to.reload()];
  useTabCommands(tab, [
    { id: 'compare.swap', title: 'Swap the two sides', icon: IconArrowsExchange, run: swap },
    { id: 'compare.reload', title: 'Read both sides again', icon: IconRefresh, shortcut: 'F5', run: reload },
  ]);

  function content(): ReactNode {
    const undecided = [from, to].find(({ error, databases }) => error && databases.length > 0);
    if (undecided) {
      return (
        <EmptyState icon={IconDatabase} title={`${undecided.label} holds ${undecided.databases.length} databases`}>
          A schema is one database. Choose which to compare in the list beside the file's name.
        </EmptyState>
      );
    }
    const failed = [from, to].find(({ error }) => error);
    if (failed)
      return (
        <ErrorAlert m="md" title={`${failed.label} could not be read`} error={failed.error} onRetry={failed.reload} />
      );
    if (!from.chosen || !to.chosen) {
      return (
        <EmptyState icon={IconGitCompare} title="Choose what to compare">
          The source is how the schema should be, and the target is the one that changes. You can then apply the
          differences or save them as a migration. With Nothing as the target, a whole schema becomes migrations.
        </EmptyState>
      );
    }
    if (!compared) return <Loading label={`Reading ${(from.schema ? to : from).label}…`} />;
    if (!compared.value) return <ErrorAlert m="md" title="These cannot be compared" error={compared.error} />;
    const { plan, differences, likely } = compared.value;
    const unconfirmed = [...from.unconfirmed, ...to.unconfirmed];
    const setRenames = (renames: Rename[]): void => setChoices({ ...choices, renames });
    return (
      <>
        <Warnings
          open={unconfirmed.length > 0 || !!plan.after.unread}
          warnings={[from, to].flatMap(({ label, warnings }) => warnings.map((text) => `${label}: ${text}`))}
        />
        <RenameOffers accepted={plan.renames} likely={likely} onChange={setRenames} />
        {differences.length === 0 ? (
          <EmptyState icon={IconCircleCheck} title="No differences">
            {labels[1]} and {labels[0]} have the same schema. Change one and read both sides again, or choose another.
          </EmptyState>
        ) : (
          <Comparison
            tab={tab}
            plan={plan}
            differences={differences}
            unconfirmed={unconfirmed}
            labels={labels}
            target={target}
            dir={params.dir ?? (choices.from.kind === 'project' ? choices.from.dir : undefined)}
            appliedTo={target ? undefined : goal}
            unticked={choices.unticked}
            onUntick={(unticked) => setChoices({ ...choices, unticked })}
            onRename={(rename) => setRenames([...plan.renames, rename])}
          />
        )}
      </>
    );
  }

  const picker = { groups, givenName: given && params.givenName };
  return (
    <>
      <div className={classes.sources}>
        <SidePicker
          name="Source"
          side={choices.to}
          databases={to.databases}
          onChange={(side) => setSides({ to: side })}
          {...picker}
        />
        <IconButton label="Swap the two sides" icon={IconArrowsExchange} onClick={swap} />
        <SidePicker
          name="Target"
          side={choices.from}
          databases={from.databases}
          onChange={(side) => setSides({ from: side })}
          {...picker}
        />
        <IconButton
          label="Read both sides again"
          shortcut="F5"
          icon={IconRefresh}
          loading={from.loading || to.loading}
          onClick={reload}
        />
      </div>
      {content()}
    </>
  );
}
