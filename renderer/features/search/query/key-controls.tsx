import { Checkbox, Chip, Group, Input, MultiSelect, NativeSelect, TagsInput, TextInput } from '@mantine/core';
import { textSlots } from '@shared/search/schema';
import { namedFields } from '@shared/search/syntax/complete';
import { paramValue, queryValue, withQueryValue } from '@shared/search/syntax/edit';
import { type KeyInfo, keyInfo } from '@shared/search/syntax/keys';
import {
  formatTerm,
  parseAlternatives,
  parseTerms,
  plainText,
  splitWords,
  type Term,
} from '@shared/search/syntax/terms';
import { fold } from '@shared/search/text';
import { toYesNo } from '@shared/search/values';
import type { ReactNode } from 'react';
import { useLive, useWorkbench } from '../workbench';
import { useChoices } from './use-choices';

const MOST_CHIPS = 6;
const PLACEHOLDERS: Record<string, string> = {
  keywords: 'red "two words" -not',
  orderby: 'price desc title',
  limit: '100',
  offset: '0',
  max_limit: '10000',
};

interface Bound {
  /** As it stands in the query, escapes and all. */
  value: string;
  set(value: string): void;
  /** What the fixed settings say for the same key. */
  fixed?: string;
}

/** Ties a control to one key of the query text. */
function useKey(key: string): Bound {
  const { live } = useWorkbench();
  const [value = '', fixed] = useLive(({ search }) => [
    queryValue(search.query, key, key.endsWith('-exact') ? '|' : '+'),
    paramValue(search, key),
  ]);
  return { value, fixed, set: (text) => live.setQuery(withQueryValue(live.state.search.query, key, text)) };
}

interface ControlProps {
  name: string;
  label: string;
}

export function TextControl({
  name,
  label,
  placeholder = PLACEHOLDERS[name],
  bare,
}: ControlProps & { placeholder?: string; bare?: boolean }): ReactNode {
  const { value, set, fixed } = useKey(name);
  return (
    <TextInput
      {...(bare ? { 'aria-label': label } : { label, description: fixed && `Fixed: ${fixed}` })}
      flex={1}
      placeholder={placeholder}
      value={plainText(value)}
      onChange={({ target }) =>
        set(target.value.replace(/%(?=[\da-f]{2})|\+/gi, encodeURIComponent).replaceAll(' ', '+'))
      }
    />
  );
}

export function WordControl({
  name,
  label,
  words,
  bare,
}: ControlProps & { words: Record<string, string>; bare?: boolean }): ReactNode {
  const { value, set, fixed } = useKey(name);
  const flag = toYesNo(value);
  const word = flag === undefined ? value.toLowerCase() : flag ? 'y' : 'n';
  return (
    <NativeSelect
      {...(bare ? { 'aria-label': label } : { label, description: fixed && `Fixed: ${fixed}` })}
      flex={1}
      data={Object.entries(words).map(([option, text]) => ({ value: option, label: text }))}
      value={Object.hasOwn(words, word) ? word : ''}
      onChange={({ target }) => set(target.value)}
    />
  );
}

function FlagControl({ info: { key, label, byDefault = false } }: { info: KeyInfo }): ReactNode {
  const { value, set, fixed } = useKey(key);
  return (
    <Checkbox
      label={fixed ? `${label} (fixed)` : label}
      disabled={fixed !== undefined}
      checked={toYesNo(fixed ?? value) ?? byDefault}
      onChange={({ target: { checked } }) => set(checked === byDefault ? '' : checked ? 'yes' : 'no')}
    />
  );
}

function ScopeControl({ name, label }: ControlProps): ReactNode {
  const { schema } = useWorkbench();
  const { value, set, fixed } = useKey(name);
  const fields = namedFields(schema).filter(({ field }) => field.searchable && textSlots(field).length > 0);
  const chosen = splitWords(value.toLowerCase());
  const data = [...new Set([...fields.map(({ path }) => path), ...chosen])];
  return (
    <MultiSelect
      label={label}
      description={fixed && `Fixed: ${fixed}`}
      placeholder={value ? undefined : 'Every searchable field'}
      data={data}
      value={chosen}
      onChange={(names) => set(names.join('+'))}
    />
  );
}

/** Tick boxes where there are a few values, and a list that completes where there are many. */
export function ChoiceControl({ name, label }: ControlProps): ReactNode {
  const { value, set, fixed } = useKey(name);
  const choices = useChoices(name);
  const exact = name.endsWith('-exact');
  const { groups } = exact ? parseAlternatives(value) : parseTerms(value);
  if (!choices || groups.some((group) => group.length > 1)) return <TextControl name={name} label={label} />;

  const terms = groups.flat();
  const store = (list: Term[]): void =>
    set(exact ? list.map((term) => formatTerm(term).replaceAll('"', '')).join('|') : list.map(formatTerm).join('+'));
  const description = fixed
    ? `Fixed: ${fixed}`
    : name === 'status' && value === ''
      ? 'Open, unless others are chosen'
      : undefined;
  const ticked = terms.flatMap(({ text, negated }) =>
    negated ? [] : choices.filter((choice) => fold(choice) === fold(text)).slice(0, 1),
  );
  if (choices.length > 0 && choices.length <= MOST_CHIPS && ticked.length === terms.length) {
    return (
      <Input.Wrapper label={label} description={description} labelElement="div">
        <Chip.Group
          multiple
          value={ticked}
          onChange={(texts) => store(texts.map((text) => ({ text, negated: false })))}
        >
          <Group gap={4} mt={3} role="group" aria-label={label}>
            {choices.toSorted().map((choice) => (
              <Chip key={choice} value={choice} variant="outline">
                {choice}
              </Chip>
            ))}
          </Group>
        </Chip.Group>
      </Input.Wrapper>
    );
  }
  const asTerm = (text: string): Term =>
    text.startsWith('-') && !choices.includes(text) ? { text: text.slice(1), negated: true } : { text, negated: false };
  return (
    <TagsInput
      label={label}
      description={description}
      placeholder={value ? undefined : 'Any; -name leaves one out'}
      splitChars={[]}
      data={choices}
      value={terms.map(({ text, negated }) => (negated ? `-${text}` : text))}
      onChange={(texts) => store(texts.map(asTerm))}
    />
  );
}

export function KeyControl({ name }: { name: string }): ReactNode {
  const info = keyInfo(name);
  if (!info) return null;
  const { label, takes } = info;
  if (takes === 'yes-no') return <FlagControl info={info} />;
  if (name === 'search_in') return <ScopeControl name={name} label={label} />;
  if (Array.isArray(takes))
    return (
      <WordControl
        name={name}
        label={label}
        words={{ '': 'Default', ...Object.fromEntries(takes.map((word) => [word, word])) }}
      />
    );
  return <ChoiceControl name={name} label={label} />;
}
