import { AppError } from '../base/error';
import type { DateOrder } from './dates';
import type { Evidence, Example, FieldProfile } from './field-profile';
import type { DecimalMark } from './numbers';
import { excerpt } from './source-row';

/** How one field spells numbers and dates. A part is missing while nothing in the file decides it. */
export interface Spelling {
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
}

export interface SpellingContext extends Spelling {
  /** `1.234` may be read as the server would read it: every row was seen, and nothing in the file looks continental. */
  assumePoint: boolean;
}

function only<Reading>(readings: ReadonlySet<Reading>): Reading | undefined {
  return readings.size === 1 ? [...readings][0] : undefined;
}

/** A field's own values decide; where they say nothing, the other fields do, if they agree. */
function decide<Reading>(evidence: Evidence<Reading>[]): (Reading | undefined)[] {
  const shared = only(new Set(evidence.flatMap(({ needed }) => [...needed])));
  return evidence.map(({ needed }) => (needed.size > 0 ? only(needed) : shared));
}

export function decideSpellings(profiles: readonly FieldProfile[], context: SpellingContext): Spelling[] {
  // A "1,5" among free text says nothing about the numbers in other fields.
  const witness = <Reading>(profile: FieldProfile, evidence: Evidence<Reading>): Evidence<Reading> =>
    profile.counts.text * 2 > profile.filled ? { needed: new Set() } : evidence;
  const decimals = decide(profiles.map((profile) => witness(profile, profile.decimal)));
  const orders = decide(profiles.map((profile) => witness(profile, profile.dateOrder)));
  const commaSeen = decimals.includes('comma');
  return profiles.map(({ decimal }, index) => {
    const assumed = context.assumePoint && !commaSeen && decimal.needed.size === 0;
    const fallback = assumed && decimal.ambiguous?.value.includes('.') ? 'point' : undefined;
    return { decimal: context.decimal ?? decimals[index] ?? fallback, dateOrder: context.dateOrder ?? orders[index] };
  });
}

export function ambiguity(about: keyof Spelling, field: string, { line, value }: Example): AppError {
  const [doubt, hint] =
    about === 'decimal'
      ? ['a decimal mark or a thousands separator', 'Choose the decimal mark (--decimal point or --decimal comma).']
      : ['the day or the month first', 'Choose the date order (--date-order dmy or --date-order mdy).'];
  const message = `${excerpt(value)} in ${excerpt(field)} on line ${line} could have ${doubt}, and the rest of the file does not settle it.`;
  return new AppError('ambiguous-value', message, { line, hint, details: { about } });
}
