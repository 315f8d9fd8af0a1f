import type { ResultRow } from '@shared/contract/search';
import type { Summary } from '@shared/search/engine/breakdown';
import { plainOf } from '@shared/search/engine/excerpt';
import type { SearchSchema } from '@shared/search/schema';
import { IconChevronRight, IconPinned } from '@tabler/icons-react';
import { memo, type ReactNode, useState } from 'react';
import { ReadButton, WholeRow } from '../tuning/whole-row';
import { fieldColour } from '../workbench';
import { Arithmetic } from './arithmetic';
import { formatScore, Highlighted, Movement, RatingButtons } from './pieces';
import classes from './results.module.css';
import { ScoreBar } from './score-bar';
import { TermArithmetic } from './term-arithmetic';

interface CardTextProps extends Summary {
  schema: SearchSchema;
  open: boolean;
  /** Absent where there is no arithmetic to open. */
  onOpen?(open: boolean): void;
}

/** What no weight changes, and so is not drawn again when a slider moves. */
const CardText = memo(function CardText({
  schema,
  id,
  title,
  snippet,
  facts,
  sticky,
  open,
  onOpen,
}: CardTextProps): ReactNode {
  const [reading, setReading] = useState(false);
  const heading =
    title.length > 0 ? <Highlighted segments={title} style={fieldColour(schema, 'title')} /> : '(no title)';
  return (
    <>
      <div className={classes.headline}>
        {onOpen ? (
          <button type="button" className={classes.title} aria-expanded={open} onClick={() => onOpen(!open)}>
            <span>{heading}</span>
            <IconChevronRight size={13} />
          </button>
        ) : (
          <span className={classes.title}>{heading}</span>
        )}
        {sticky && <IconPinned size={13} aria-label="Sticky" />}
        <span className={classes.id}>#{id}</span>
        {facts.length > 0 && <span className={classes.facts}>{facts.map((fact) => ` · ${fact}`).join('')}</span>}
        <ReadButton title={plainOf(title)} reading={reading} onRead={setReading} />
      </div>
      {reading && <WholeRow id={id} />}
      {snippet && !reading && (
        <p className={classes.snippet}>
          <Highlighted segments={snippet.segments} style={fieldColour(schema, snippet.field)} />
        </p>
      )}
    </>
  );
});

interface ResultCardProps {
  schema: SearchSchema;
  row: ResultRow;
  longest: number;
  rating?: number;
  startsOpen?: boolean;
  /** Absent while there is no query to rate for. */
  onRate?(id: string, rating: number | null): void;
}

export const ResultCard = memo(function ResultCard({
  schema,
  row,
  longest,
  rating,
  startsOpen = false,
  onRate,
}: ResultCardProps): ReactNode {
  const { rank, score, breakdown, termBreakdown, baselineRank, ...summary } = row;
  const [open, setOpen] = useState(startsOpen);
  return (
    <li className={classes.card} data-open={(open && score !== undefined) || undefined}>
      <div className={classes.place}>
        <span className={classes.rank} data-leading={rank <= 3 || undefined}>
          {rank}
        </span>
        <Movement rank={rank} before={baselineRank} />
      </div>
      <div className={classes.body}>
        <CardText {...summary} schema={schema} open={open} onOpen={score === undefined ? undefined : setOpen} />
        <ScoreBar schema={schema} row={row} longest={longest} />
      </div>
      <div className={classes.verdict}>
        {score !== undefined && (
          <span className={classes.score} title={formatScore(score)}>
            {formatScore(score, 2)}
          </span>
        )}
        {onRate && <RatingButtons id={row.id} title={plainOf(row.title)} value={rating} onRate={onRate} />}
      </div>
      {open && breakdown && <Arithmetic schema={schema} breakdown={breakdown} />}
      {open && termBreakdown && <TermArithmetic schema={schema} breakdown={termBreakdown} />}
    </li>
  );
});
