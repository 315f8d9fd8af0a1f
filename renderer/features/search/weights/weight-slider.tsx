import { CloseButton, NumberInput } from '@mantine/core';
import { type CSSProperties, type ReactNode, useState } from 'react';
import playground from '../playground.module.css';
import classes from './weights.module.css';

interface WeightSliderProps {
  name: string;
  /** What the number is: "Weight of title". */
  label: string;
  value: number;
  /** Marked on the track. */
  pinned?: number;
  max: number;
  step: number;
  style: CSSProperties;
  onChange(value: number): void;
  onRemove(): void;
}

/** The slider covers the usual range, and the box beside it takes any number. */
export function WeightSlider({
  name,
  label,
  value,
  pinned,
  max: usualMax,
  step,
  style,
  onChange,
  onRemove,
}: WeightSliderProps): ReactNode {
  const [draft, setDraft] = useState<string>();
  // The track only ever grows, so that it does not shift under a thumb that is being dragged.
  const [[min, max], setRange] = useState([Math.min(0, Math.floor(value)), Math.max(usualMax, value)] as const);
  if (value < min || value > max) setRange([Math.min(min, Math.floor(value)), Math.max(max, value)]);
  const share = (number: number): number => Math.min(1, Math.max(0, (number - min) / (max - min)));
  return (
    <div
      className={classes.slider}
      style={{ ...style, '--share': share(value), '--pinned': share(pinned ?? value) } as CSSProperties}
    >
      <span className={playground.dot} />
      <span className={classes.name}>{name}</span>
      <NumberInput
        classNames={{ input: classes.number }}
        variant="unstyled"
        aria-label={`${label}, as a number`}
        hideControls
        step={step}
        value={draft ?? value}
        onChange={(typed) => {
          setDraft(String(typed));
          if (typed !== '' && Number.isFinite(Number(typed))) onChange(Number(typed));
        }}
        onBlur={() => setDraft(undefined)}
      />
      <CloseButton size="xs" aria-label={`Remove: ${label}`} onClick={onRemove} />
      <div className={classes.track} data-moved={(pinned !== undefined && pinned !== value) || undefined}>
        <input
          type="range"
          aria-label={label}
          min={min}
          max={max}
          step={step}
          value={value}
          onChange={({ target }) => {
            setDraft(undefined);
            onChange(target.valueAsNumber);
          }}
        />
      </div>
    </div>
  );
}
