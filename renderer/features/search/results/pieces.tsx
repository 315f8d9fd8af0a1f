import type { Segment } from '@shared/search/engine/excerpt';
import { type CSSProperties, memo, type ReactNode } from 'react';
import classes from './pieces.module.css';

export const RATINGS = ['Irrelevant', 'Marginal', 'Good', 'Perfect'];

const formats = new Map<number, Intl.NumberFormat>();

/** `toLocaleString` makes a new formatter each time, which a hundred numbers a frame cannot afford. */
export function formatScore(score: number, digits = 6): string {
  const format =
    formats.get(digits) ?? new Intl.NumberFormat('en', { maximumFractionDigits: digits, signDisplay: 'negative' });
  formats.set(digits, format);
  return format.format(score);
}

/** Text with its matches marked in the colour that `style` gives. */
export function Highlighted({ segments, style }: { segments: Segment[]; style: CSSProperties }): ReactNode {
  return segments.map(({ text, hit }, at) =>
    hit ? (
      <mark key={at} className={classes.mark} style={style} data-hit={hit}>
        {text}
      </mark>
    ) : (
      text
    ),
  );
}

/** How far a row rose or fell. `before` is null for one that came from far down. */
export function Movement({ rank, before }: { rank: number; before?: number | null }): ReactNode {
  if (before === undefined || before === rank) return null;
  const rose = before === null || before > rank;
  const distance = before === null ? 'far' : Math.abs(before - rank);
  return (
    <span className={classes.movement} data-rose={rose} role="img" aria-label={`${rose ? 'Rose' : 'Fell'} ${distance}`}>
      {rose ? '▲' : '▼'}
      {distance}
    </span>
  );
}

interface RatingButtonsProps {
  id: string;
  title: string;
  value?: number;
  onRate(id: string, rating: number | null): void;
}

/** Pressing the chosen rating again takes it back. */
export const RatingButtons = memo(function RatingButtons({ id, title, value, onRate }: RatingButtonsProps): ReactNode {
  return (
    <fieldset className={classes.ratings} aria-label={`Rating of ${title}`}>
      {RATINGS.map((meaning, rating) => (
        <button
          key={rating}
          type="button"
          title={`Rate ${rating}: ${meaning.toLowerCase()}`}
          aria-label={`${rating}: ${meaning}`}
          aria-pressed={rating === value}
          data-rating={rating}
          onClick={() => onRate(id, rating === value ? null : rating)}
        >
          {rating}
        </button>
      ))}
    </fieldset>
  );
});
