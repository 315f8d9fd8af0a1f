import { BarChart, LineChart, PieChart, ScatterChart } from 'echarts/charts';
import { GridComponent, LegendComponent, TitleComponent, TooltipComponent } from 'echarts/components';
import { type EChartsType, init, use as install } from 'echarts/core';
import { LabelLayout } from 'echarts/features';
import { SVGRenderer } from 'echarts/renderers';
import { escapeMarkup } from '../diagram/svg';
import { chartOption } from './chart-option';
import type { Plot } from './plot';

install([
  ...[BarChart, LineChart, PieChart, ScatterChart],
  ...[GridComponent, LegendComponent, TitleComponent, TooltipComponent],
  ...[LabelLayout, SVGRenderer],
]);

const NOTE_HEIGHT = 18;

export function startChart(element: Parameters<typeof init>[0]): EChartsType {
  return init(element, null, { renderer: 'svg', locale: 'EN' });
}

/** Sideways bars need a line each for their labels. */
export function heightOf({ view, series }: Plot): number {
  const bars = view.kind === 'bar' && view.horizontal ? (series[0]?.points.length ?? 0) : 0;
  return Math.min(Math.max(340, bars * 20 + 80), 860);
}

export function describePlot({ view, xTitle, yTitle, series }: Plot): string {
  return `A ${view.kind} chart of ${yTitle || series.map(({ name }) => name).join(', ')} by ${xTitle}`;
}

/** A picture that needs no script and no DOM. Its notes are part of it, so that no copy loses them. */
export function drawChart(plot: Plot, width = 860): { svg: string; bounds: { width: number; height: number } } {
  const chartHeight = heightOf(plot);
  const chart = init(null, null, { renderer: 'svg', ssr: true, locale: 'EN', width, height: chartHeight });
  try {
    chart.setOption(chartOption(plot, { dark: false, live: false, width }));
    const height = chartHeight + plot.notes.length * NOTE_HEIGHT;
    const notes = plot.notes.map(
      (note, index) =>
        `<text x="8" y="${chartHeight + 12 + index * NOTE_HEIGHT}" font-size="13" font-family="sans-serif" fill="#8a5700">${escapeMarkup(note)}</text>`,
    );
    const svg = [
      `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" role="img" aria-label="${escapeMarkup(describePlot(plot))}">`,
      `<rect width="${width}" height="${height}" fill="#fff"/>`,
      chart.renderToSVGString(),
      ...notes,
      '</svg>',
    ].join('\n');
    return { svg, bounds: { width, height } };
  } finally {
    chart.dispose();
  }
}
