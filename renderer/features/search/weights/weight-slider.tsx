import { type Track, trackRange } from '@shared/search/plan/rankers';
import { MAX_WEIGHT } from '@shared/search/plan/relevance';
import { IconX } from '@tabler/icons-react';
import { type CSSProperties, type ReactNode, useState } from 'react';
import playground from '../playground.module.css';
import classes from './weights.module.css';

interface WeightSliderProps {
  name: string;
  /** What the number is: "Weight of title". */
  label: string;
  /** What it does. */
  about?: string;
  value: number;
  /** Marked on the track. */
  pinned?: number;
  track: Track;
  style: CSSProperties;
  onChange(value: number): void;
  /** Absent where it cannot be removed. */
  onRemove?(): void;
}

/** The slider covers the usual range, and the box beside it takes any number. Plain elements keep a drag cheap. */
export function WeightSlider({
  name,
  label,
  about,
  value,
  pinned,
  track,
  style,
  onChange,
  onRemove,
}: WeightSliderProps): ReactNode {
  const [draft, setDraft] = useState<string>();
  // The track never changes under its own thumb. A number that comes any other way gets the track that fits it.
  const [slid, setSlid] = useState<{ value: number; range: [number, number] }>();
  const [min, max] = slid?.value === value ? slid.range : trackRange(track, value);
  const share = (number: number): number => Math.min(1, Math.max(0, (number - min) / (max - min)));
  return (
    <div className={classes.slider} style={style}>
      <span className={playground.dot} />
      <span className={classes.name} title={about}>
        {name}
      </span>
      <input
        className={classes.number}
        type="number"
        step="any"
        aria-label={`${label}, as a number`}
        value={draft ?? value}
        onChange={({ target }) => {
          setDraft(target.value);
          if (Number.isFinite(target.valueAsNumber))
            onChange(Math.max(-MAX_WEIGHT, Math.min(MAX_WEIGHT, target.valueAsNumber)));
        }}
        onBlur={() => setDraft(undefined)}
      />
      <button
        type="button"
        className={classes.remove}
        aria-label={`Remove: ${label}`}
        title="Remove"
        disabled={!onRemove}
        onClick={onRemove}
      >
        <IconX size={13} />
      </button>
      <div
        className={classes.track}
        style={{ '--share': share(value), '--pinned': share(pinned ?? value) } as CSSProperties}
        data-moved={(pinned !== undefined && pinned !== value) || undefined}
      >
        <input
          type="range"
          aria-label={label}
          min={min}
          max={max}
          step={track.step}
          value={value}
          onChange={({ target }) => {
            setDraft(undefined);
            setSlid({ value: target.valueAsNumber, range: [min, max] });
            onChange(target.valueAsNumber);
          }}
        />
      </div>
    </div>
  );
}
