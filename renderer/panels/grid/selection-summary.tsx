import { Text } from '@mantine/core';
import { formatCount } from '@shared/base/format';
import { type Summary, summarise } from '@shared/rows/selection';
import type { CellRange, Sheet } from '@shared/rows/sheet';
import { type ReactNode, useEffect, useState } from 'react';

/** Up to this many cells are added up at once. More wait until the selection rests, and far more to be asked for. */
const AT_ONCE = 5000;
const UNASKED = 200_000;
const REST_MS = 200;

function wording({ count, numbers }: Summary): string {
  const counted = `Count ${formatCount(count)}`;
  if (!numbers) return counted;
  const { sum, mean, sumIsExact, meanIsExact } = numbers;
  const among = numbers.count < count ? ` · Numbers ${formatCount(numbers.count)}` : '';
  return `Sum ${sumIsExact ? '' : '≈ '}${sum} · Mean ${meanIsExact ? '' : '≈ '}${mean}${among} · ${counted}`;
}

export function SelectionSummary({ sheet, ranges }: { sheet: Sheet; ranges: readonly CellRange[] }): ReactNode {
  const cells = ranges.reduce(
    (total, { top, left, bottom, right }) => total + (bottom - top + 1) * (right - left + 1),
    0,
  );
  const [late, setLate] = useState<{ sheet: Sheet; ranges: readonly CellRange[]; text: string }>();
  const addUp = (): void => setLate({ sheet, ranges, text: wording(summarise(sheet, ranges)) });
  const isKnown = late?.ranges === ranges && sheet.continues(late.sheet);
  useEffect(() => {
    if (isKnown || cells <= AT_ONCE || cells > UNASKED) return;
    const timer = setTimeout(addUp, REST_MS);
    return () => clearTimeout(timer);
  });
  if (cells < 2) return null;
  const text = cells <= AT_ONCE ? wording(summarise(sheet, ranges)) : isKnown && late.text;
  return (
    <Text size="xs" mr="xs" component="output" aria-label="Selection" style={{ userSelect: 'text' }}>
      {text ||
        (cells > UNASKED && (
          <Text component="button" type="button" inherit c="var(--accent)" bg="none" bd={0} onClick={addUp}>
            Add up {formatCount(cells)} cells
          </Text>
        ))}
    </Text>
  );
}
