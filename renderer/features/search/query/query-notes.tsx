import { CloseButton } from '@mantine/core';
import { paramsWithout, withParam } from '@shared/search/syntax/edit';
import { TUNING_KEYS } from '@shared/search/syntax/keys';
import { IconAlertTriangle, IconInfoCircle, IconLock } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { useLive, useWorkbench } from '../workbench';
import classes from './query-bar.module.css';

/** Under the query bar: the fixed settings, what was left out of the search, and what was assumed of the file. */
export function QueryNotes({ notes }: { notes: string[] }): ReactNode {
  const { live } = useWorkbench();
  const warnings = useLive(({ plan }) => plan.warnings);
  const fixed = Object.entries(useLive(({ search }) => paramsWithout(search.params, TUNING_KEYS)));
  const remove = (key: string): void => live.setSearch(withParam(live.state.search, key, ''));
  if (fixed.length + warnings.length + notes.length === 0) return null;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <section className={classes.notes} aria-label="Notes on the search" tabIndex={0}>
      {fixed.map(([key, value]) => (
        <span key={key} className={classes.note}>
          <IconLock size={12} aria-label="Fixed" />
          {key}={value}
          <CloseButton size="xs" radius="xl" aria-label={`Remove the fixed ${key}`} onClick={() => remove(key)} />
        </span>
      ))}
      {warnings.map(({ message }) => (
        <span key={message} className={classes.note} role="status" data-warning>
          <IconAlertTriangle size={13} />
          {message}
        </span>
      ))}
      {notes.map((note) => (
        <span key={note} className={classes.note}>
          <IconInfoCircle size={13} />
          {note}
        </span>
      ))}
    </section>
  );
}
