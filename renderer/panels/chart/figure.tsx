import { EmptyState, ErrorAlert, Loading } from '@renderer/ui/layout';
import { type ErrorInfo, toErrorInfo } from '@shared/base/error';
import { captionOf, isListing, type Listing, listingOf } from '@shared/reports/listing';
import { type Plot, plotOf } from '@shared/reports/plot';
import type { Rows, View } from '@shared/reports/view';
import { lazy, memo, type ReactNode, Suspense } from 'react';
import classes from './chart.module.css';

const LiveChart = lazy(() => import('./live-chart'));

const MOST_ROWS = 500;
const LONGEST_TEXT = 300;

function ListingTable({
  listing,
  caption,
  maxHeight,
}: {
  listing: Listing;
  caption?: string;
  maxHeight?: number;
}): ReactNode {
  const { head, numeric, rows, totals } = listing;
  const line = (Cell: 'th' | 'td', row: readonly (string | null)[], key?: number): ReactNode => (
    <tr key={key}>
      {row.map((text, place) => (
        <Cell key={place} data-numeric={numeric[place]} data-null={text === null}>
          {text && !numeric[place] && text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : (text ?? 'NULL')}
        </Cell>
      ))}
    </tr>
  );
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <div className={classes.listing} style={{ maxHeight }} tabIndex={0}>
      <table>
        {caption && <caption>{caption}</caption>}
        <thead>{line('th', head)}</thead>
        <tbody>{rows.map((row, index) => line('td', row, index))}</tbody>
        {totals && <tfoot>{line('td', totals)}</tfoot>}
      </table>
    </div>
  );
}

function figureOf(result: Rows, view: View): Listing | Plot | ErrorInfo {
  try {
    return isListing(view) ? listingOf(result, view, MOST_ROWS) : plotOf(result, view);
  } catch (error) {
    return toErrorInfo(error);
  }
}

interface FigureProps {
  result: Rows;
  view: View;
  /** Where a table begins to scroll. */
  maxHeight?: number;
}

/** The rows as the view has them, under what it leaves out. */
export const Figure = memo(function Figure({ result, view, maxHeight }: FigureProps): ReactNode {
  if (result.rows.length === 0) return <EmptyState title="No rows" />;
  const figure = figureOf(result, view);
  return (
    <div className={classes.figure}>
      {'code' in figure ? (
        <ErrorAlert error={figure} m="xs" />
      ) : (
        <>
          {figure.notes.length > 0 && (
            <div className={classes.note} role="note">
              {figure.notes.join(' ')}
            </div>
          )}
          {'head' in figure ? (
            <ListingTable listing={figure} caption={captionOf(view)} maxHeight={maxHeight} />
          ) : (
            <Suspense fallback={<Loading />}>
              <LiveChart plot={figure} />
            </Suspense>
          )}
        </>
      )}
    </div>
  );
});
