import { Checkbox, Group, NativeSelect, Text, Textarea } from '@mantine/core';
import { RANKERS, type RankerNumber, trackOf } from '@shared/search/plan/rankers';
import { wordFields } from '@shared/search/plan/relevance';
import { LANGUAGES } from '@shared/search/plan/wording';
import { withTuning } from '@shared/search/syntax/edit';
import { keyInfo } from '@shared/search/syntax/keys';
import { escapeText, plainText } from '@shared/search/syntax/terms';
import { toYesNo } from '@shared/search/values';
import { type ReactNode, useState } from 'react';
import { AddIndexesButton } from '../rankers/add-indexes';
import { fieldColour, useLive, useWorkbench } from '../workbench';
import { Heading } from './heading';
import { WeightSlider } from './weight-slider';

const MATCHES = { '': 'Any word', '2': 'Two words', '50%': 'Half', '75%': 'Three quarters', all: 'Every word' };

/** One of the ranker's settings as plain text, which is empty for its default. */
function useSetting(key: string): [string, (value: string) => void] {
  const { live } = useWorkbench();
  const set = (value: string): void =>
    live.setSearch(withTuning(live.state.effective, { ...live.state.plan.tuning.written, [key]: escapeText(value) }));
  return [plainText(useLive(({ plan }) => plan.tuning.written[key] ?? '')), set];
}

function NumberSlider({ number }: { number: RankerNumber }): ReactNode {
  const { key, label, about, byDefault, max } = number;
  const { schema, live } = useWorkbench();
  const [value = byDefault, pinned] = useLive((state) => [state.plan.tuning.numbers[key], state.pinned.numbers[key]]);
  const turn = (to: number): void =>
    live.tune({ numbers: { ...live.state.plan.tuning.numbers, [key]: Math.min(max, Math.max(0, to)) } });
  return (
    <WeightSlider
      {...{ label, about, value, pinned }}
      name={label}
      track={trackOf(number)}
      style={fieldColour(schema, '')}
      onChange={turn}
    />
  );
}

function Switch({ setting }: { setting: string }): ReactNode {
  const [value, set] = useSetting(setting);
  return (
    <Checkbox
      label={keyInfo(setting)?.label}
      checked={toYesNo(value) ?? true}
      onChange={({ target }) => set(target.checked ? '' : 'no')}
    />
  );
}

/** `choices` has the default under the empty value. Any other value that was typed is shown as it is. */
function Choice({
  setting,
  label,
  choices,
}: {
  setting: string;
  label: string;
  choices: [string, string][];
}): ReactNode {
  const [value, set] = useSetting(setting);
  const all = choices.some(([known]) => known === value) ? choices : [...choices, [value, value] as const];
  return (
    <NativeSelect
      size="xs"
      label={label}
      value={value}
      onChange={({ target }) => set(target.value)}
      data={all.map(([value, label]) => ({ value, label }))}
    />
  );
}

function Synonyms(): ReactNode {
  const [value, set] = useSetting('bm25_synonyms');
  const [draft, setDraft] = useState<string>();
  const groups = (text: string): string[] => text.split(/[;\n]/).flatMap((group) => group.trim() || []);
  return (
    <Textarea
      size="xs"
      label="Synonyms, a group to a line"
      placeholder="sofa, couch, settee"
      rows={3}
      value={draft ?? groups(value).join('\n')}
      onChange={({ target }) => {
        setDraft(target.value);
        set(groups(target.value).join(';'));
      }}
      onBlur={() => setDraft(undefined)}
    />
  );
}

export function Bm25Settings(): ReactNode {
  const languages = LANGUAGES.map((name, at): [string, string] => [
    at === 0 ? '' : name,
    name.replace(/^./, (first) => first.toUpperCase()),
  ]);
  const matches = Object.entries(MATCHES).sort(([a], [b]) => Number(b === '') - Number(a === ''));
  return (
    <>
      <Heading title="Scoring" />
      {RANKERS.bm25.numbers.map((number) => (
        <NumberSlider key={number.key} number={number} />
      ))}
      <Heading title="Words" />
      <Group gap="xs" grow mb={4}>
        <Choice setting="bm25_language" label="Language" choices={languages} />
        <Choice setting="bm25_match" label="Must match" choices={matches} />
      </Group>
      <Switch setting="bm25_stems" />
      <Switch setting="bm25_stop_words" />
      <Synonyms />
    </>
  );
}

export function FulltextSettings(): ReactNode {
  const { source, schema, live } = useWorkbench();
  const predicted = useLive(({ page }) => page?.words?.predicted);
  const indexable = wordFields(schema, 'fulltext').map(({ name }) => name);
  const leftOut = wordFields(schema, 'bm25').filter(({ name, usual }) => usual && !indexable.includes(name));
  return (
    <>
      {leftOut.length > 0 && (
        <Text size="xs" c="dimmed">
          Not searched: {leftOut.map(({ name }) => name).join(', ')}. FULLTEXT takes only CHAR, VARCHAR and TEXT columns
          of the table itself.
        </Text>
      )}
      <Heading title="Indexes" />
      <Text size="xs" c="dimmed">
        {predicted === false
          ? 'Every weighted field has a FULLTEXT index, so the server does the scoring.'
          : 'Until each weighted field has a FULLTEXT index of its own, the scores are predicted by InnoDB’s formula. Once you have run the migration, refresh the source.'}
      </Text>
      {predicted !== false && (
        <AddIndexesButton
          size="compact-sm"
          fz="xs"
          source={source}
          search={() => live.state.effective}
          onDone={live.runAgain}
        />
      )}
    </>
  );
}
