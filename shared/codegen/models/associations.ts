import { plural, referenceStem } from '../../relations/inflect';
import { describeEnds, type Relationship } from '../../relations/relationships';
import { camel, identifierWords, type ModelContext, type Subject } from './subject';

/** One relationship method of an active-record class. */
export interface Association {
  readonly kind: 'belongsTo' | 'hasOne' | 'hasMany' | 'belongsToMany';
  readonly name: string;
  readonly related: Subject;
  /** The link itself; through a pivot, the link from the pivot to this class. */
  readonly link: Relationship;
  /** Through a pivot, the link from the pivot to the related class. */
  readonly onward?: Relationship;
}

type Unnamed = Omit<Association, 'name'> & { readonly words: readonly string[] };

/** What the column calls its parent: `author` for `author_id`. */
function roleOf({ columns }: Relationship): string[] | undefined {
  const stem = referenceStem(columns[0] ?? '');
  return stem && identifierWords(stem.join('_'));
}

function childWords(subject: Subject, link: Relationship, child: Subject): readonly string[] {
  const noun = link.unique ? child.one : child.many;
  const role = roleOf(link) ?? identifierWords(link.columns.join('_'));
  if (child === subject && role.join() === 'parent') return [link.unique ? 'child' : 'children'];
  const shared = child === subject || subject.children.some((other) => other !== link && other.child === link.child);
  return shared && role.join() !== subject.one.join() ? [...role, ...noun] : noun;
}

function unnamedAssociations(subject: Subject, context: ModelContext): Unnamed[] {
  return [
    ...subject.parents.map((link): Unnamed => {
      const related = context.subject(link.parent);
      return { kind: 'belongsTo', related, link, words: roleOf(link) ?? related.one };
    }),
    ...subject.children.flatMap((link): Unnamed[] => {
      const related = context.subject(link.child);
      if (related.isBarePivot) return [];
      return [{ kind: link.unique ? 'hasOne' : 'hasMany', related, link, words: childWords(subject, link, related) }];
    }),
    ...subject.pivots.map(({ left, right }): Unnamed => {
      const related = context.subject(right.parent);
      const role = related === subject ? roleOf(right) : undefined;
      return { kind: 'belongsToMany', related, link: left, onward: right, words: role ? plural(role) : related.many };
    }),
  ];
}

/**
 * The class's relationships, each with a method name that is neither one of `reserved` nor hidden by a column.
 * `obstacle` says why the framework cannot express a link.
 */
export function associationsOf(
  subject: Subject,
  context: ModelContext,
  reserved: string,
  obstacle: (link: Relationship) => string | undefined,
): Association[] {
  const taken = new Set([...reserved.split(/\s+/), ...subject.table.columns.map(({ name }) => name.toLowerCase())]);
  return unnamedAssociations(subject, context).flatMap(({ words, ...association }) => {
    for (const link of [association.link, association.onward ?? association.link]) {
      const reason = link.columns.length > 1 ? 'it has several columns' : obstacle(link);
      if (!reason) continue;
      context.warn(`The relationship ${describeEnds(link)} is left out: ${reason}.`);
      return [];
    }
    const related = camel(['related', ...words]);
    let name = /^\p{L}/u.test(words[0] ?? '') ? camel(words) : related;
    for (let n = 1; taken.has(name.toLowerCase()); n++) name = n === 1 ? related : `${related}${n}`;
    taken.add(name.toLowerCase());
    return { ...association, name };
  });
}
