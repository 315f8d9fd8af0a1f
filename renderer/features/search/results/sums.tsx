import type { Segment } from '@shared/search/engine/excerpt';
import type { SearchSchema } from '@shared/search/schema';
import { IconChevronRight } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import playground from '../playground.module.css';
import { fieldColour } from '../workbench';
import classes from './arithmetic.module.css';
import { formatScore, Highlighted } from './pieces';

const DIGITS = 3;

/** Three decimals, or as many as it takes to show that a small number is not nothing. */
export function brief(number: number): string {
  const leadingZeros = number === 0 ? 0 : -Math.floor(Math.log10(Math.abs(number))) - 1;
  return formatScore(number, Math.min(12, Math.max(DIGITS, leadingZeros + 2)));
}

export function FieldName({ schema, name, plain }: { schema: SearchSchema; name: string; plain?: boolean }): ReactNode {
  return (
    <>
      <span className={playground.dot} style={fieldColour(schema, plain ? '' : name)} /> {name}
    </>
  );
}

export interface LineProps {
  name: ReactNode;
  working?: ReactNode;
  result: string;
  total?: boolean;
}

/** One line of a sum. Its `parts` are folded away until it is opened. */
export function Line({ name, working, result, total, parts = [] }: LineProps & { parts?: LineProps[] }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <tr data-total={total || undefined}>
        <th scope="row">
          {parts.length === 0 ? (
            name
          ) : (
            <button type="button" className={classes.fold} aria-expanded={open} onClick={() => setOpen(!open)}>
              {name}
              <IconChevronRight size={12} />
            </button>
          )}
        </th>
        <td>{working}</td>
        <td>{result}</td>
      </tr>
      {open &&
        parts.map((part, at) => (
          <tr key={at} className={classes.part}>
            <th scope="row">{part.name}</th>
            <td>{part.working}</td>
            <td>{part.result}</td>
          </tr>
        ))}
    </>
  );
}

export function Excerpts({
  schema,
  fields,
}: {
  schema: SearchSchema;
  fields: { name: string; excerpt: Segment[] }[];
}): ReactNode {
  return fields
    .filter(({ name, excerpt }) => name !== 'title' && excerpt.length > 0)
    .map(({ name, excerpt }) => (
      <p key={name} className={classes.excerpt} style={fieldColour(schema, name)}>
        <b>{name}</b> <Highlighted segments={excerpt} style={fieldColour(schema, name)} />
      </p>
    ));
}
