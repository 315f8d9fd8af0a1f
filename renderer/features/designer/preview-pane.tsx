import { Text, UnstyledButton } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { ChangePreview } from '@renderer/panels/changes';
import { countOf } from '@shared/base/format';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { Section } from '@shared/schema-edit/problem';
import { type ReactNode, useEffect, useState } from 'react';
import classes from './designer.module.css';
import { Reach } from './refactorings/reach';
import type { Review } from './use-review';

const MOST_LISTED = 4;
/** With more tables than this, a diff takes long enough to be felt, so it waits for a pause in typing. */
const LARGE_SCHEMA = 150;

interface PreviewPaneProps {
  review: Review;
  target?: DatabaseRef;
  onShow(table: string, section: Section): void;
}

/** While the draft has errors, the last sound version stays on show under the list of them. */
export function PreviewPane({
  review: { plan, errors, edited, unfollowed, notes },
  target,
  onShow,
}: PreviewPaneProps): ReactNode {
  const [sound, setSound] = useState(
    errors.length === 0 ? plan : { before: plan.before, after: plan.before, renames: [] },
  );
  if (errors.length === 0 && sound !== plan) setSound(plan);
  const [paused] = useDebouncedValue(sound, 300);
  const shown = plan.before.tables.length > LARGE_SCHEMA ? paused : sound;
  useEffect(() => {
    // The pane opens at the first edit, perhaps over the very row that is being edited.
    const frame = requestAnimationFrame(() => document.activeElement?.scrollIntoView({ block: 'nearest' }));
    return () => cancelAnimationFrame(frame);
  }, []);
  const justBegun = errors.length === 1 && errors[0]?.entry.tracks.length === 0;
  return (
    <div className={classes.preview}>
      <ChangePreview plan={shown} />
      {errors.length === 0 && <Reach plan={plan} unfollowed={unfollowed} notes={notes} target={target} />}
      {errors.length > 0 && !justBegun && (
        <div className={classes.errorList} role="status">
          <Text size="xs" fw={600}>
            Fix {countOf(errors.length, 'problem')} to bring the preview up to date
          </Text>
          {errors.slice(0, MOST_LISTED).map(({ entry, problem }, at) => (
            <UnstyledButton key={at} fz="xs" onClick={() => onShow(entry.table.name, problem.section)}>
              {edited.length > 1 && `${entry.table.name}: `}
              {problem.message}
            </UnstyledButton>
          ))}
        </div>
      )}
    </div>
  );
}
