import type { ResultRow } from '@shared/contract/search';
import { plainOf } from '@shared/search/engine/excerpt';
import type { SearchSchema } from '@shared/search/schema';
import { IconChevronRight, IconPinned } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { fieldColour } from '../workbench';
import { Arithmetic } from './arithmetic';
import { formatScore, Highlighted, Movement, RatingButtons } from './pieces';
import classes from './results.module.css';
import { ScoreBar } from './score-bar';

interface ResultCardProps {
  schema: SearchSchema;
  row: ResultRow;
  longest: number;
  rating?: number;
  /** Absent while there is no query to rate for. */
  onRate?(id: string, rating: number | null): void;
}

export function ResultCard({ schema, row, longest, rating, onRate }: ResultCardProps): ReactNode {
  const { id, rank, title, snippet, facts, sticky, score, breakdown, baselineRank } = row;
  const [open, setOpen] = useState(false);
  const heading =
    title.length > 0 ? <Highlighted segments={title} style={fieldColour(schema, 'title')} /> : '(no title)';
  return (
    <li className={classes.card} data-id={id} data-open={(open && !!breakdown) || undefined}>
      <div className={classes.place}>
        <span className={classes.rank} data-leading={rank <= 3 || undefined}>
          {rank}
        </span>
        <Movement rank={rank} before={baselineRank} />
      </div>
      <div className={classes.body}>
        <div className={classes.headline}>
          {breakdown ? (
            <button type="button" className={classes.title} aria-expanded={open} onClick={() => setOpen(!open)}>
              {heading}
              <IconChevronRight size={13} />
            </button>
          ) : (
            <span className={classes.title}>{heading}</span>
          )}
          {sticky && <IconPinned size={13} aria-label="Sticky" />}
          <span className={classes.facts}>{[`#${id}`, ...facts].join(' · ')}</span>
        </div>
        {snippet && (
          <p className={classes.snippet}>
            <Highlighted segments={snippet.segments} style={fieldColour(schema, snippet.field)} />
          </p>
        )}
        {breakdown && <ScoreBar schema={schema} breakdown={breakdown} longest={longest} />}
      </div>
      <div className={classes.verdict}>
        {score !== undefined && (
          <span className={classes.score} title={formatScore(score)}>
            {formatScore(score, 2)}
          </span>
        )}
        {onRate && <RatingButtons title={plainOf(title)} value={rating} id={id} onRate={onRate} />}
      </div>
      {open && breakdown && <Arithmetic schema={schema} breakdown={breakdown} />}
    </li>
  );
}
