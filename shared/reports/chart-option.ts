import type { EChartsCoreOption } from 'echarts/core';
import { escapeMarkup } from '../diagram/svg';
import type { Plot, Point } from './plot';

export interface Look {
  dark: boolean;
  /** In the window: with tooltips, and a legend that scrolls. */
  live: boolean;
  width: number;
}

const COLOURS = '#4263eb #f08c00 #0ca678 #e64980 #7950f2 #15aabf #a9702f #74b816 #e03131 #868e96 #cc5de8 #1c5f8f'.split(
  ' ',
);
const LIGHT = { text: '#1c2028', dimmed: '#5c6472', rule: '#e1e4ea', paper: '#fff' };
const DARK = { text: '#dfe3ea', dimmed: '#a0a8b6', rule: '#2d323c', paper: '#1d2027' };
const LONGEST_LABEL = 28;
/** With more bars than this, their figures would collide. */
const FEW_BARS = 12;
const MANY_POINTS = 60;
const CHARACTER_WIDTH = 7;
/** Each label is whole, since the one that names the month may be hidden for want of room. */
const TIME_LABELS = { year: '{yyyy}', month: '{yyyy}-{MM}', day: '{yyyy}-{MM}-{dd}' };
const PERIOD_DAYS = { exact: 0, day: 1, month: 31, quarter: 92, year: 366 };
const DAY_MS = 86_400_000;
/** The library keeps widths in a plain object by text, so measuring `__proto__` would write to every object's prototype. */
const INHERITED_NAME = new RegExp(Object.getOwnPropertyNames(Object.prototype).join('|'), 'g');
const WORD_JOINER = '\u2060';

/** One short line, without the characters that XML cannot hold. */
export function shortLabel(text: string, longest = LONGEST_LABEL): string {
  const characters = [...text.slice(0, longest * 4).replace(/[\s\p{Cc}\p{Cs}\uFFFE\uFFFF]+/gu, ' ')];
  const short = characters.length > longest ? `${characters.slice(0, longest - 1).join('')}…` : characters.join('');
  return short.replace(INHERITED_NAME, (name) => name[0] + WORD_JOINER + name.slice(1));
}

interface Pointed {
  seriesIndex: number;
  dataIndex: number;
  marker: string;
  percent?: number;
}

function pointOf({ series }: Plot, { seriesIndex, dataIndex }: Pointed): Point | undefined {
  return series[seriesIndex]?.points[dataIndex];
}

/** The library takes this as HTML. */
function tooltipOf(plot: Plot, pointed: Pointed[]): string {
  const safe = (text = ''): string => escapeMarkup(shortLabel(text, 100));
  const lines = pointed.flatMap((each) => {
    const text = pointOf(plot, each)?.text;
    return text == null ? [] : `${each.marker}${safe(plot.series[each.seriesIndex]?.name)}: <b>${safe(text)}</b>`;
  });
  return [safe(pointed[0] && pointOf(plot, pointed[0])?.label), ...lines].join('<br>');
}

function legendHeight({ series, view }: Plot, { live, width }: Look): number {
  if (series.length < 2 && view.split === undefined) return 0;
  const length = series.reduce((sum, { name }) => sum + shortLabel(name).length * CHARACTER_WIDTH + 45, 0);
  return live ? 26 : Math.ceil(length / (width * 0.85)) * 26;
}

function pieParts(plot: Plot, ink: typeof LIGHT): EChartsCoreOption {
  const formatter = (pointed: Pointed): string => {
    const point = pointOf(plot, pointed);
    return `${shortLabel(point?.label ?? '')}: ${point?.text} (${pointed.percent}%)`;
  };
  const data = plot.series[0]?.points.map(({ x, y }) => ({ name: String(x), value: y }));
  const itemStyle = { borderColor: ink.paper, borderWidth: 1 };
  return {
    title: {
      text: shortLabel(plot.yTitle, 60),
      left: 4,
      top: 4,
      textStyle: { color: ink.dimmed, fontSize: 12, fontWeight: 400 },
    },
    series: [
      {
        type: 'pie',
        radius: '68%',
        percentPrecision: 1,
        itemStyle,
        label: { color: ink.text, overflow: 'break', lineHeight: 14, formatter },
        labelLayout: { hideOverlap: false },
        data,
      },
    ],
  };
}

function axisParts(plot: Plot, look: Look, ink: typeof LIGHT): EChartsCoreOption {
  const { view, scale, series } = plot;
  const points = series[0]?.points ?? [];
  const sideways = view.kind === 'bar' && view.horizontal;
  const stacked = view.stacked && view.kind !== 'scatter';
  const axis = (title: string, axisLabel: object = {}): object => ({
    name: shortLabel(title, 60),
    nameLocation: 'middle',
    nameGap: 28,
    nameTextStyle: { color: ink.dimmed },
    axisLine: { lineStyle: { color: ink.dimmed } },
    splitLine: { lineStyle: { color: ink.rule } },
    axisLabel: { color: ink.dimmed, hideOverlap: true, ...axisLabel },
  });
  const labels = scale === 'category' ? points.map(({ label }) => shortLabel(label)) : [];
  const room = (look.width - 100) / Math.max(labels.length, 1);
  const slanted = !sideways && view.kind === 'bar' && labels.some(({ length }) => length * CHARACTER_WIDTH > room);
  const across = {
    category: {
      ...axis(plot.xTitle, { rotate: slanted ? 40 : 0, hideOverlap: false }),
      data: labels,
      inverse: sideways,
    },
    time: {
      ...axis(plot.xTitle, { formatter: TIME_LABELS }),
      splitNumber: 4,
      minInterval: view.kind === 'line' ? PERIOD_DAYS[view.period] * DAY_MS : 0,
    },
    value: {
      ...axis(plot.xTitle, { formatter: String }),
      scale: true,
      minInterval: points.every(({ x }) => Number.isInteger(x)) ? 1 : 0,
    },
  }[scale];
  const isWhole = series.every((each) => each.points.every(({ y }) => Number.isInteger(y ?? 0)));
  const up = { type: 'value', ...axis(plot.yTitle), scale: view.kind === 'scatter', minInterval: isWhole ? 1 : 0 };
  const figuresFit = sideways || points.every(({ text }) => (text?.length ?? 0) * CHARACTER_WIDTH < room);
  const label = {
    show: view.kind === 'bar' && series.length === 1 && points.length <= FEW_BARS && figuresFit,
    position: sideways ? 'right' : 'top',
    color: ink.text,
    formatter: (pointed: Pointed) => pointOf(plot, pointed)?.text ?? '',
  };
  const longestFigure = label.show && sideways ? Math.max(...points.map(({ text }) => text?.length ?? 0)) : 0;
  const legend = legendHeight(plot, look);
  return {
    legend: {
      show: legend > 0,
      top: 2,
      type: look.live ? 'scroll' : 'plain',
      textStyle: { color: ink.text },
      pageTextStyle: { color: ink.dimmed },
      formatter: (name: string) => shortLabel(series[Number(name)]?.name ?? ''),
    },
    grid: {
      top: legend + 22,
      right: 24 + longestFigure * CHARACTER_WIDTH,
      bottom: 8,
      left: 8,
      outerBounds: { left: 8, right: 8, top: 4, bottom: 6 },
    },
    [sideways ? 'yAxis' : 'xAxis']: { type: scale, ...across },
    [sideways ? 'xAxis' : 'yAxis']: up,
    // Series go by number, so that no name from the data becomes a key inside the library.
    series: series.map((each, index) => ({
      type: view.kind,
      name: String(index),
      stack: stacked ? 'all' : undefined,
      areaStyle: stacked && view.kind === 'line' ? { opacity: 0.25 } : undefined,
      connectNulls: true,
      showSymbol: each.points.filter(({ y }) => y !== null).length <= MANY_POINTS,
      symbolSize: view.kind === 'scatter' ? 7 : 5,
      barMaxWidth: 56,
      progressive: 0,
      label,
      data: each.points.map(({ x, y }) => {
        const height = y ?? (stacked && view.kind === 'line' ? 0 : null);
        return scale === 'category' ? height : [x, height];
      }),
    })),
  };
}

export function chartOption(plot: Plot, look: Look): EChartsCoreOption {
  const ink = look.dark ? DARK : LIGHT;
  const { kind } = plot.view;
  const tooltip = {
    trigger: kind === 'pie' || kind === 'scatter' ? 'item' : 'axis',
    confine: true,
    backgroundColor: ink.paper,
    borderColor: ink.rule,
    textStyle: { color: ink.text, fontSize: 12 },
    formatter: (pointed: Pointed | Pointed[]) => tooltipOf(plot, [pointed].flat()),
  };
  return {
    animation: false,
    useUTC: true,
    color: COLOURS,
    backgroundColor: look.live ? 'transparent' : ink.paper,
    textStyle: { fontFamily: 'Helvetica, Arial, sans-serif' },
    ...(look.live && { tooltip }),
    ...(kind === 'pie' ? pieParts(plot, ink) : axisParts(plot, look, ink)),
  };
}
