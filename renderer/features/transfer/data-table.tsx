import type { ReactNode } from 'react';
import classes from './transfer.module.css';

/** A short table that scrolls under its header. `children` are its rows. */
export function DataTable({
  label,
  head,
  children,
}: {
  label: string;
  head: readonly string[];
  children: ReactNode;
}): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <section className={classes.scroller} aria-label={label} tabIndex={0}>
      <table className={classes.table}>
        <thead>
          <tr>
            {head.map((title, index) => (
              <th key={index} scope="col">
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </section>
  );
}

export function Value({ value }: { value: string | null | undefined }): ReactNode {
  if (value) return value.replace(/\r\n|\r|\n/g, '↵');
  return <i className={classes.quiet}>{value === '' ? 'empty' : 'NULL'}</i>;
}
