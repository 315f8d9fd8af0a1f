import { Button, Text } from '@mantine/core';
import { useSetting } from '@renderer/workspace/settings';
import { formatBytes } from '@shared/base/format';
import { readBinary } from '@shared/rows/binary-forms';
import type { Cell, ResultColumn } from '@shared/rows/cell';
import { withBinaryLooks } from '@shared/rows/column-looks';
import { type ReactNode, useMemo, useState } from 'react';
import classes from './query.module.css';

/** About this many values are drawn at a time, and this much of each until the rest is asked for. */
const VALUES_AT_ONCE = 1500;
const CHARACTERS_AT_ONCE = 50_000;

function Value({ column, stored }: { column: ResultColumn; stored: Cell }): ReactNode {
  const cell = (typeof stored === 'string' ? readBinary(column, stored) : undefined) ?? stored;
  const [whole, setWhole] = useState(false);
  if (typeof cell !== 'string') {
    return (
      <Text span inherit c="dimmed" fs="italic">
        {cell === null ? 'NULL' : `${formatBytes(cell.omittedBytes)}, too large to show`}
      </Text>
    );
  }
  if (whole || cell.length <= CHARACTERS_AT_ONCE) return cell;
  return (
    <>
      {cell.slice(0, CHARACTERS_AT_ONCE)}
      <Button size="compact-xs" variant="subtle" onClick={() => setWhole(true)}>
        Show the rest
      </Button>
    </>
  );
}

/** Each row as a list of its columns, with long values shown whole. */
export function VerticalView({ columns, rows }: { columns: ResultColumn[]; rows: Cell[][] }): ReactNode {
  const step = Math.ceil(VALUES_AT_ONCE / columns.length);
  const [shown, setShown] = useState(step);
  const looks = useMemo(() => withBinaryLooks(columns, rows), [columns, rows]);
  const [fontSize] = useSetting('editorFontSize');
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <section className={classes.vertical} style={{ fontSize }} aria-label="Rows, shown vertically" tabIndex={0}>
      {rows.slice(0, shown).map((row, at) => (
        <div key={at}>
          <h3>Row {at + 1}</h3>
          <dl>
            {looks.map((column, index) => (
              <div key={index}>
                <dt>{column.name}</dt>
                <dd>
                  <Value column={column} stored={row[index] ?? null} />
                </dd>
              </div>
            ))}
          </dl>
        </div>
      ))}
      {rows.length > shown && (
        <Button m="sm" variant="default" onClick={() => setShown(shown + step)}>
          Show more rows
        </Button>
      )}
    </section>
  );
}
