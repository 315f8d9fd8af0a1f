import { Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useRoute } from '@renderer/host';
import { ErrorAlert } from '@renderer/ui/layout';
import type { DatabaseRef } from '@shared/contract/catalog';
import { linkedProject } from '@shared/contract/project-links';
import { findMentions } from '@shared/contract/refactor';
import { oldNamesOf } from '@shared/refactor';
import { objectKey, objectsOf, type Plan } from '@shared/schema/model';
import { type ReactNode, useMemo } from 'react';
import classes from '../designer.module.css';

interface ReachProps {
  plan: Plan;
  unfollowed: readonly string[];
  notes: readonly string[];
  target?: DatabaseRef;
}

function Part({ title, lines, warns }: { title: string; lines: readonly ReactNode[]; warns?: boolean }): ReactNode {
  if (lines.length === 0) return null;
  return (
    <div className={classes.reachPart} data-warns={warns || undefined}>
      <Text size="xs" fw={600}>
        {title}
      </Text>
      <ul>
        {lines.map((line, at) => (
          <li key={at}>{line}</li>
        ))}
      </ul>
    </div>
  );
}

/** What a draft reaches beyond its tables, and what it cannot. Nothing where there is neither. */
export function Reach({ plan, unfollowed, notes, target }: ReachProps): ReactNode {
  const [renames] = useDebouncedValue(plan.renames, 300);
  const link = useRoute(linkedProject, target && renames.length > 0 ? { target } : null).data;
  const search = useRoute(
    findMentions,
    link && renames.length > 0 ? { projectDir: link.dir, names: oldNamesOf(renames) } : null,
  );
  const changed = useMemo(() => {
    const before = new Map(objectsOf(plan.before).map((object) => [objectKey(object), object.body]));
    return objectsOf(plan.after).filter((object) => object.remade || before.get(objectKey(object)) !== object.body);
  }, [plan]);
  const losses = (plan.steps ?? []).flatMap((step) => step.losses ?? []);
  const { mentions = [], more = 0 } = search.data ?? {};
  if (changed.length + unfollowed.length + notes.length + losses.length + mentions.length === 0 && !search.error)
    return null;
  const places = mentions.map(({ file, line, text }) => (
    <>
      {file}:{line} <code>{text}</code>
    </>
  ));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <section className={classes.reach} aria-label="What else this reaches" tabIndex={0}>
      <Part title="Cannot be undone" lines={losses} warns />
      <Part title="Not followed: change these yourself" lines={unfollowed} warns />
      <Part title="Worth checking" lines={notes} warns />
      <Part
        title="Changed with it"
        lines={changed.length > 0 ? [changed.map(({ kind, name }) => `${kind} ${name}`).join(', ')] : []}
      />
      <Part
        title={`Mentioned in the PHP of ${link?.name}, which is not changed`}
        lines={more > 0 ? [...places, `And ${more} more.`] : places}
      />
      <ErrorAlert error={search.error} />
    </section>
  );
}
