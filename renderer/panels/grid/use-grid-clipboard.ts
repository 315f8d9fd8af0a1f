import { attempt } from '@renderer/base/notify';
import { formatRange, rangeValues } from '@shared/rows/clipboard';
import { type RefObject, useEffect, useEffectEvent } from 'react';
import { z } from 'zod';
import type { GridController } from './grid-controller';
import { copiedNoText, pastedFrom, rememberCopy } from './menu-clipboard';
import { paste, type RowContext } from './row-actions';

/** Beside the text for other programs goes a copy that keeps NULL apart from the empty string. */
const EXACT_TYPE = 'application/x-tablesmith-cells';
const ExactCells = z.array(z.array(z.union([z.string(), z.null(), z.object({ hex: z.string(), text: z.string() })])));

/** Uses the page's own copy and paste events, which need no permission and which the native menu also sends. */
export function useGridClipboard(controller: RefObject<GridController | undefined>, context: RowContext): void {
  const onClipboard = useEffectEvent((event: ClipboardEvent) => {
    const { clipboardData: data, type } = event;
    const { sheet, selection } = context;
    if (!data || !selection || !controller.current?.hasFocus) return;
    event.preventDefault();
    void attempt(() => {
      if (type === 'copy') {
        const [text, cells] = [formatRange(sheet, selection.ranges, 'cells'), rangeValues(sheet, selection.ranges)];
        data.setData('text/plain', text);
        data.setData(EXACT_TYPE, JSON.stringify(cells));
        rememberCopy(text, cells);
      } else if (data.types.includes(EXACT_TYPE)) {
        paste(context, { rows: ExactCells.parse(JSON.parse(data.getData(EXACT_TYPE))), exact: true });
      } else if (data.types.includes('text/plain') || (data.types.length === 0 && copiedNoText())) {
        paste(context, pastedFrom(data.getData('text/plain')));
      }
    });
  });

  useEffect(() => {
    const listening = new AbortController();
    for (const type of ['copy', 'paste'] as const) {
      document.addEventListener(type, (event) => onClipboard(event), { signal: listening.signal });
    }
    return () => listening.abort();
  }, []);
}
