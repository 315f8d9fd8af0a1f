import { Button, Checkbox, Group, Menu, Stack, Text } from '@mantine/core';
import { IconButton } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { TRACKS } from '@shared/search/plan/rankers';
import { DEFAULT_PROXIMITY, wordFields } from '@shared/search/plan/relevance';
import { findField, type SearchSchema } from '@shared/search/schema';
import type { RankerName } from '@shared/search/syntax/keys';
import { IconArrowBackUp, IconPin, IconPlus } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { RankerChoice } from '../rankers/ranker-choice';
import { fieldColour, useLive, useWorkbench, weightableFields } from '../workbench';
import { Heading } from './heading';
import { PointsRing } from './points-ring';
import { WeightSlider } from './weight-slider';
import { Bm25Settings, FulltextSettings } from './word-settings';

function multipliableFields(schema: SearchSchema): string[] {
  const ofType = (type: string): string[] =>
    weightableFields(schema).filter((name) => !name.includes(':') && findField(schema, name)?.field.type === type);
  return [...ofType('number'), ...ofType('text')];
}

const LISTS = {
  fields: {
    title: 'Field weights',
    noun: 'Weight',
    empty: 'Nothing is scored. Add a field to rank by relevance.',
    candidates: (schema: SearchSchema, ranker: RankerName) =>
      ranker === 'super' ? weightableFields(schema) : wordFields(schema, ranker).map(({ name }) => name),
  },
  multipliers: {
    title: 'Multipliers',
    noun: 'Factor',
    empty: 'Multiplies each score by a number in its row.',
    candidates: multipliableFields,
  },
};

type ListName = keyof typeof LISTS;

function FieldSlider({ list, name }: { list: ListName; name: string }): ReactNode {
  const { schema, live } = useWorkbench();
  const [value = 0, pinned] = useLive((state) =>
    [state.plan.tuning, state.pinned].map((tuning) => tuning[list].find((field) => field.name === name)?.weight),
  );
  const [ranker, alone] = useLive(({ plan: { tuning } }) => [tuning.ranker, tuning[list].length === 1] as const);
  const { noun } = LISTS[list];
  const remove = (): void => live.tune({ [list]: live.state.plan.tuning[list].filter((field) => field.name !== name) });
  return (
    <WeightSlider
      {...{ name, value, pinned }}
      track={TRACKS[list]}
      label={`${noun} of ${name}`}
      style={fieldColour(schema, list === 'fields' ? name : '')}
      onChange={(weight) =>
        live.tune({
          [list]: live.state.plan.tuning[list].map((field) =>
            field.name === name ? { ...field, weight: ranker === 'bm25' ? Math.max(0, weight) : weight } : field,
          ),
        })
      }
      // With no field named, BM25 and FULLTEXT would take them all.
      onRemove={alone && ranker !== 'super' ? undefined : remove}
    />
  );
}

function WeightList({ list }: { list: ListName }): ReactNode {
  const { schema, live } = useWorkbench();
  const names = useLive(({ plan }) => plan.tuning[list].map(({ name }) => name));
  const { title, noun, empty, candidates } = LISTS[list];
  const ranker = useLive(({ plan }) => plan.tuning.ranker);
  const unused = candidates(schema, ranker).filter((name) => !names.includes(name));
  const add = (name: string): void =>
    live.tune({ [list]: [...live.state.plan.tuning[list], { name, slots: [], weight: 1 }] });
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
              <Menu.Item key={name} onClick={() => add(name)}>
                {name}
              </Menu.Item>
            ))}
          </Menu.Dropdown>
        </Menu>
      </Heading>
      {names.map((name) => (
        <FieldSlider key={name} list={list} name={name} />
      ))}
      {names.length === 0 && (
        <Text size="xs" c="dimmed">
          {empty}
        </Text>
      )}
    </>
  );
}

function ProximitySlider(): ReactNode {
  const { schema, live } = useWorkbench();
  const [value, pinned] = useLive((state) => [state.plan.tuning.proximity, state.pinned.proximity]);
  return (
    <WeightSlider
      name="strength"
      label="Strength of proximity"
      value={value ?? 0}
      pinned={pinned ?? undefined}
      track={TRACKS.proximity}
      style={fieldColour(schema, '')}
      onChange={(strength) => live.tune({ proximity: Math.max(0, strength) })}
      onRemove={() => live.tune({ proximity: null })}
    />
  );
}

function BaselineButtons(): ReactNode {
  const { tab, live } = useWorkbench();
  const moved = useLive((state) => state.moved);
  const { pin, revert } = live;
  useTabCommands(tab, [
    {
      id: 'search.pin',
      title: 'Search: pin these settings as the baseline',
      icon: IconPin,
      disabled: !moved,
      run: pin,
    },
    {
      id: 'search.revert',
      title: 'Search: go back to the pinned settings',
      icon: IconArrowBackUp,
      disabled: !moved,
      run: revert,
    },
  ]);
  const look = { variant: 'default', size: 'compact-sm', fz: 'xs', disabled: !moved };
  return (
    <Group gap="xs" grow my={4}>
      <Button {...look} leftSection={<IconPin size={13} />} onClick={pin}>
        Pin baseline
      </Button>
      <Button {...look} leftSection={<IconArrowBackUp size={13} />} onClick={revert}>
        Revert
      </Button>
    </Group>
  );
}

function SuperSettings(): ReactNode {
  const { live } = useWorkbench();
  const [insideWords, near] = useLive(({ plan: { tuning } }) => [tuning.insideWords, tuning.proximity !== null]);
  return (
    <>
      <Checkbox
        label="Count matches inside words"
        checked={insideWords}
        onChange={({ target }) => live.tune({ insideWords: target.checked })}
      />
      <Heading title="Proximity">
        {!near && (
          <IconButton
            size="sm"
            label="Turn on proximity"
            icon={IconPlus}
            onClick={() => live.tune({ proximity: DEFAULT_PROXIMITY })}
          />
        )}
      </Heading>
      {near ? (
        <ProximitySlider />
      ) : (
        <Text size="xs" c="dimmed">
          Lifts rows whose keywords stand close together.
        </Text>
      )}
      <WeightList list="multipliers" />
    </>
  );
}

const SETTINGS = { super: SuperSettings, bm25: Bm25Settings, fulltext: FulltextSettings };

export function WeightsPanel(): ReactNode {
  const Settings = SETTINGS[useLive(({ plan }) => plan.tuning.ranker)];
  return (
    <Stack gap={5}>
      <RankerChoice />
      <PointsRing />
      <BaselineButtons />
      <WeightList list="fields" />
      <Settings />
    </Stack>
  );
}
