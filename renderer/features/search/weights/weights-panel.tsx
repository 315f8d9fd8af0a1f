import { Button, Checkbox, Group, Menu, Stack, Text } from '@mantine/core';
import type { ResultPage } from '@shared/contract/search';
import { planSearch } from '@shared/search/plan/plan';
import { DEFAULT_PROXIMITY, formatTuning, type Weighted } from '@shared/search/plan/relevance';
import { findField } from '@shared/search/schema';
import { IconArrowBackUp, IconPin, IconPlus } from '@tabler/icons-react';
import { type ReactNode, useMemo } from 'react';
import { useTabCommands } from '../../../app/commands';
import { IconButton } from '../../../ui/toolbar';
import playground from '../playground.module.css';
import { fieldColour, useWorkbench, weightableFields } from '../workbench';
import { PointsRing } from './points-ring';
import { WeightSlider } from './weight-slider';

function Heading({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <Group justify="space-between" h={22} mt={4}>
      <h3 className={playground.heading}>{title}</h3>
      {children}
    </Group>
  );
}

interface WeightListProps {
  title: string;
  noun: string;
  empty: string;
  list: Weighted[];
  pinned: Weighted[];
  candidates: string[];
  range: { max: number; step: number };
  onChange(list: Weighted[]): void;
}

function WeightList({ title, noun, empty, list, pinned, candidates, range, onChange }: WeightListProps): ReactNode {
  const { schema } = useWorkbench();
  const unused = candidates.filter((name) => !list.some((field) => field.name === name));
  return (
    <>
      <Heading title={title}>
        <Menu position="bottom-end">
          <Menu.Target>
            <IconButton
              size="sm"
              label={`Add a ${noun.toLowerCase()}`}
              icon={IconPlus}
              disabled={unused.length === 0}
            />
          </Menu.Target>
          <Menu.Dropdown mah={300} style={{ overflow: 'auto' }}>
            {unused.map((name) => (
              <Menu.Item key={name} onClick={() => onChange([...list, { name, slots: [], weight: 1 }])}>
                {name}
              </Menu.Item>
            ))}
          </Menu.Dropdown>
        </Menu>
      </Heading>
      {list.map((field, at) => (
        <WeightSlider
          key={field.name}
          {...range}
          name={field.name}
          label={`${noun} of ${field.name}`}
          value={field.weight}
          pinned={pinned.find(({ name }) => name === field.name)?.weight}
          style={fieldColour(schema, field.name)}
          onChange={(weight) => onChange(list.with(at, { ...field, weight }))}
          onRemove={() => onChange(list.toSpliced(at, 1))}
        />
      ))}
      {list.length === 0 && (
        <Text size="xs" c="dimmed">
          {empty}
        </Text>
      )}
    </>
  );
}

export function WeightsPanel({ page }: { page?: ResultPage }): ReactNode {
  const { tab, schema, tuning, setTuning, baseline, setBaseline, moved } = useWorkbench();
  const pinned = useMemo(() => planSearch(schema, { query: '', params: baseline }).tuning, [schema, baseline]);
  const [weightable, multipliable] = useMemo(() => {
    const all = weightableFields(schema);
    const ofType = (type: string): string[] =>
      all.filter((name) => !name.includes(':') && findField(schema, name)?.field.type === type);
    return [all, [...ofType('number'), ...ofType('text')]];
  }, [schema]);
  const pin = (): void => setBaseline(formatTuning(tuning));
  const revert = (): void => setTuning(pinned);
  useTabCommands(tab, [
    { id: 'search.pin', title: 'Search: pin these weights as the baseline', icon: IconPin, disabled: !moved, run: pin },
    {
      id: 'search.revert',
      title: 'Search: go back to the pinned weights',
      icon: IconArrowBackUp,
      disabled: !moved,
      run: revert,
    },
  ]);

  return (
    <Stack gap={5}>
      <PointsRing page={page} />
      <Group gap="xs" grow my={4}>
        <Button
          variant="default"
          size="compact-sm"
          fz="xs"
          leftSection={<IconPin size={13} />}
          disabled={!moved}
          onClick={pin}
        >
          Pin baseline
        </Button>
        <Button
          variant="default"
          size="compact-sm"
          fz="xs"
          leftSection={<IconArrowBackUp size={13} />}
          disabled={!moved}
          onClick={revert}
        >
          Revert
        </Button>
      </Group>
      <WeightList
        title="Field weights"
        noun="Weight"
        empty="Nothing is scored. Add a field to rank by relevance."
        list={tuning.fields}
        pinned={pinned.fields}
        candidates={weightable}
        range={{ max: 20, step: 0.5 }}
        onChange={(fields) => setTuning({ ...tuning, fields })}
      />
      <Checkbox
        label="Count matches inside words"
        checked={tuning.insideWords}
        onChange={({ target }) => setTuning({ ...tuning, insideWords: target.checked })}
      />
      <Heading title="Proximity">
        <IconButton
          size="sm"
          label="Turn on proximity"
          icon={IconPlus}
          disabled={tuning.proximity !== null}
          onClick={() => setTuning({ ...tuning, proximity: DEFAULT_PROXIMITY })}
        />
      </Heading>
      {tuning.proximity === null ? (
        <Text size="xs" c="dimmed">
          Lifts rows whose keywords stand close together.
        </Text>
      ) : (
        <WeightSlider
          name="strength"
          label="Strength of proximity"
          value={tuning.proximity}
          pinned={pinned.proximity ?? undefined}
          max={5}
          step={0.1}
          style={fieldColour(schema, '')}
          onChange={(strength) => setTuning({ ...tuning, proximity: Math.max(0, strength) })}
          onRemove={() => setTuning({ ...tuning, proximity: null })}
        />
      )}
      <WeightList
        title="Multipliers"
        noun="Factor"
        empty="Multiplies each score by a number in its row."
        list={tuning.multipliers}
        pinned={pinned.multipliers}
        candidates={multipliable}
        range={{ max: 3, step: 0.05 }}
        onChange={(multipliers) => setTuning({ ...tuning, multipliers })}
      />
    </Stack>
  );
}
