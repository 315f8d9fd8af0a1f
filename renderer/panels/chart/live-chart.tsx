import { useComputedColorScheme } from '@mantine/core';
import { useElementSize } from '@mantine/hooks';
import { chartOption } from '@shared/reports/chart-option';
import { describePlot, heightOf, startChart } from '@shared/reports/draw';
import type { Plot } from '@shared/reports/plot';
import { type ReactNode, useEffect, useRef } from 'react';
import classes from './chart.module.css';

/** It fills a flex column that has a height, and otherwise takes the height that it needs. */
export default function LiveChart({ plot }: { plot: Plot }): ReactNode {
  const dark = useComputedColorScheme() === 'dark';
  const { ref, width, height } = useElementSize();
  const inner = useRef<HTMLDivElement>(null);
  const chart = useRef<ReturnType<typeof startChart>>(undefined);

  useEffect(() => {
    // A tab that is not in front has no size.
    if (width === 0 || height === 0) return;
    chart.current ??= startChart(inner.current);
    chart.current.resize();
    chart.current.setOption(chartOption(plot, { dark, live: true, width }), { notMerge: true });
  }, [plot, dark, width, height]);
  useEffect(
    () => () => {
      chart.current?.dispose();
      chart.current = undefined;
    },
    [],
  );

  return (
    <div
      ref={ref}
      className={classes.drawing}
      style={{ height: heightOf(plot) }}
      role="img"
      aria-label={describePlot(plot)}
    >
      <div ref={inner} />
    </div>
  );
}
