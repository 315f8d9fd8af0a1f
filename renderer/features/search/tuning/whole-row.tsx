import { Loader } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { ErrorAlert } from '@renderer/ui/layout';
import { readRow } from '@shared/contract/search';
import { Fragment, type ReactNode } from 'react';
import { Highlighted } from '../results/pieces';
import { fieldColour, useLive, useWorkbench } from '../workbench';
import classes from './rows.module.css';

/** Under two rankings of ten, the row opens below the window's edge. */
function reveal(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}

/** Every value of a row, to rate it by. The keywords of `query`, or else of the results, are marked. */
export function WholeRow({ id, query }: { id: string; query?: string }): ReactNode {
  const { source, schema } = useWorkbench();
  const search = useLive(({ effective, settings }) => ({ query: query ?? effective.query, params: settings }));
  const { data, error } = useRoute(readRow, { source, search, id }, { keepPrevious: true });
  if (error) return <ErrorAlert error={error} />;
  if (data === undefined) return <Loader size={14} />;
  if (data === null) return <p className={classes.whole}>The source has no row with the id {id}.</p>;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <section ref={reveal} className={classes.whole} aria-label={`The whole of row ${id}`} tabIndex={0}>
      <dl>
        {data.map(({ name, segments }, at) => (
          <Fragment key={at}>
            <dt>{name}</dt>
            <dd>
              <Highlighted segments={segments} style={fieldColour(schema, name)} />
            </dd>
          </Fragment>
        ))}
      </dl>
    </section>
  );
}

export function ReadButton({
  title,
  reading,
  onRead,
}: {
  title: string;
  reading: boolean;
  onRead(reading: boolean): void;
}): ReactNode {
  return (
    <button
      type="button"
      className={classes.read}
      aria-description={title}
      aria-expanded={reading}
      onClick={() => onRead(!reading)}
    >
      {reading ? 'Close' : 'Read'}
    </button>
  );
}
