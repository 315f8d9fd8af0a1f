import { ColorSwatch, Group, Text } from '@mantine/core';
import { type MouseEvent, type ReactNode, useState } from 'react';
import classes from './admin.module.css';
import { formatSeconds } from './parts';

export interface Series {
  name: string;
  values: number[];
}

interface ChartProps {
  title: string;
  /** Milliseconds, one for each value. */
  times: number[];
  series: Series[];
  format(value: number): string;
}

const COLOURS = ['indigo-5', 'orange-6', 'teal-6'].map((shade) => `var(--mantine-color-${shade})`);
/** The lines differ in more than colour. */
const DASHES = [undefined, '5 3', '1.5 3'];
const SHORTEST_SPAN_MS = 30_000;

/** The next 1, 2 or 5 times a power of ten. */
function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return ([1, 2, 5].find((step) => step * power >= value) ?? 10) * power;
}

/** Lines over time. The legend gives the latest values, or those under the pointer. */
export function Chart({ title, times, series, format }: ChartProps): ReactNode {
  const [pointed, setPointed] = useState<number>();
  const now = times.at(-1) ?? 0;
  const span = Math.max(now - (times[0] ?? 0), SHORTEST_SPAN_MS);
  const top = roundUp(Math.max(...series.flatMap(({ values }) => values), 0));
  const xs = times.map((time) => 100 - ((now - time) / span) * 100);
  const distances = xs.map((x) => Math.abs(x - (pointed ?? 100)));
  const shown = distances.indexOf(Math.min(...distances));
  const pointsOf = (values: number[]): string =>
    values.map((value, at) => `${xs[at]},${100 - (value / top) * 100}`).join(' ');

  function point({ clientX, currentTarget }: MouseEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    setPointed(((clientX - left) / width) * 100);
  }

  return (
    <section className={classes.card} aria-label={title}>
      <Group justify="space-between" gap={2} mb={2}>
        <Text fw={600}>{title}</Text>
        <Group gap="sm">
          {series.map(({ name, values }, index) => (
            <Group key={name} gap={4} fz="xs">
              <ColorSwatch size={8} withShadow={false} color={COLOURS[index] as string} />
              {name} <b>{values[shown] === undefined ? '…' : format(values[shown])}</b>
            </Group>
          ))}
        </Group>
      </Group>
      <Text size="xs" c="dimmed">
        {format(top)}
      </Text>
      <svg
        className={classes.plot}
        viewBox="0 0 100 100"
        preserveAspectRatio="none"
        role="img"
        aria-label={`${title} over time`}
        onMouseMove={point}
        onMouseLeave={() => setPointed(undefined)}
      >
        {[0, 50, 100].map((y) => (
          <line key={y} x1={0} x2={100} y1={y} y2={y} stroke="var(--border)" />
        ))}
        {series[0] && xs.length > 0 && (
          <polygon fill={COLOURS[0]} points={`${xs[0]},100 ${pointsOf(series[0].values)} 100,100`} />
        )}
        {pointed !== undefined && (
          <line x1={xs[shown]} x2={xs[shown]} y1={0} y2={100} stroke="var(--mantine-color-dimmed)" />
        )}
        {series.map(({ name, values }, index) => (
          <polyline
            key={name}
            stroke={COLOURS[index]}
            strokeWidth={1.7}
            strokeDasharray={DASHES[index]}
            points={pointsOf(values)}
          />
        ))}
      </svg>
      <Group justify="space-between" fz="xs" c="dimmed" mt={2}>
        <span>{formatSeconds(Math.round(span / 1000))} ago</span>
        <span>{times.length > 0 && new Date(times[shown] as number).toLocaleTimeString()}</span>
      </Group>
    </section>
  );
}
