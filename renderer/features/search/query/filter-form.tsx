import { Button, Group, Stack, Text, TextInput } from '@mantine/core';
import { SUFFIXES } from '@shared/search/plan/field-filters';
import type { Field } from '@shared/search/schema';
import { filterKey, namedFields } from '@shared/search/syntax/complete';
import { withParam } from '@shared/search/syntax/edit';
import { appliesTo, KEYS, type KeyInfo } from '@shared/search/syntax/keys';
import { queryPairs } from '@shared/search/syntax/query-text';
import { type FormEvent, type ReactNode, useState } from 'react';
import playground from '../playground.module.css';
import { useLive, useWorkbench } from '../workbench';
import classes from './filter-form.module.css';
import { ChoiceControl, KeyControl, TextControl, WordControl } from './key-controls';

const EVERYDAY = ['keywords', 'channel', 'site', 'status', 'category', 'tags', 'author'];
const SECTIONS: [KeyInfo['section'], string][] = [
  ['keywords', 'How keywords match'],
  ['filters', 'More filters'],
  ['visibility', 'Visibility'],
  ['order', 'Order and page'],
];

/** Closed until it is opened or the query uses it. Its controls exist only while it is open. */
function Fold({
  title,
  note,
  inUse,
  children,
}: {
  title: string;
  note?: string;
  inUse: boolean;
  children: ReactNode;
}): ReactNode {
  const [opened, setOpened] = useState(false);
  return (
    <details
      className={classes.fold}
      open={opened || inUse}
      onToggle={({ currentTarget }) => setOpened(currentTarget.open)}
    >
      <summary data-used={inUse || undefined}>
        {title} <span>{note}</span>
      </summary>
      {(opened || inUse) && (
        <Stack gap={7} py={6}>
          {children}
        </Stack>
      )}
    </details>
  );
}

function FieldControls({ path, field }: { path: string; field: Field }): ReactNode {
  const { schema } = useWorkbench();
  const suffixes = SUFFIXES[field.type];
  const Contains = field.type === 'text' && field.separator ? ChoiceControl : TextControl;
  const key = (suffix: string): string => filterKey(schema, path, suffix);
  return (
    <>
      {suffixes.includes('exact') && <ChoiceControl name={key('exact')} label={`${path} equals`} />}
      {suffixes.includes('') && <Contains name={key('')} label={`${path} contains`} />}
      {suffixes.includes('from') && (
        <Group gap="xs" wrap="nowrap">
          <TextControl
            bare
            name={key('from')}
            label={`${path} from`}
            placeholder={field.type === 'date' ? 'From 2024-02' : 'From'}
          />
          <TextControl
            bare
            name={key('to')}
            label={`${path} to`}
            placeholder={field.type === 'date' ? 'To 2024-12-31' : 'To'}
          />
        </Group>
      )}
      {suffixes.includes('empty') && (
        <WordControl
          bare
          name={key('empty')}
          label={`${path} is empty`}
          words={{ '': 'Empty or not', y: 'Only empty', n: 'Not empty' }}
        />
      )}
    </>
  );
}

function AddFixed(): ReactNode {
  const { live } = useWorkbench();
  const [text, setText] = useState('');
  const [, key, value] = /^\s*([^=\s]+)\s*=\s*(.+)$/.exec(text) ?? [];
  function add(event: FormEvent): void {
    event.preventDefault();
    if (!key || !value) return;
    live.setSearch(withParam(live.state.search, key.toLowerCase(), value.trim()));
    setText('');
  }
  return (
    <form onSubmit={add}>
      <Text size="xs" c="dimmed" mb={4}>
        As a template tag’s parameters, these beat the query.
      </Text>
      <Group gap="xs" wrap="nowrap">
        <TextInput
          aria-label="Fixed setting"
          flex={1}
          placeholder="channel=news|shop"
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
        <Button type="submit" variant="default" disabled={!value}>
          Fix
        </Button>
      </Group>
    </form>
  );
}

/** A control for every key. The query text is the only state, so the two cannot fall out of step. */
export function FilterForm(): ReactNode {
  const { schema } = useWorkbench();
  const used = useLive(({ search }) => queryPairs(search.query).map(({ key }) => key.replace(/^order$/, 'orderby')));
  const usedFields = used.map((key) => key.replace(/-(?:exact|empty|from|to)$/, '').replace(/^date$/, 'entry_date'));
  const isSuper = useLive(({ plan }) => plan.tuning.ranker === 'super');
  // The other rankers have their own ways of matching, which stand beside their weights.
  const counts = ({ key, section }: KeyInfo): boolean =>
    isSuper || section !== 'keywords' || ['keywords', 'search_in'].includes(key);
  const keys = KEYS.filter((info) => appliesTo(schema, info) && counts(info));
  const controls = (list: KeyInfo[]): ReactNode[] => list.map(({ key }) => <KeyControl key={key} name={key} />);
  return (
    <Stack gap={7}>
      {controls(keys.filter(({ key }) => EVERYDAY.includes(key)))}
      <div>
        {SECTIONS.map(([section, title]) => {
          const list = keys.filter((info) => info.section === section && !EVERYDAY.includes(info.key));
          return (
            list.length > 0 && (
              <Fold key={section} title={title} inUse={list.some(({ key }) => used.includes(key))}>
                {controls(list)}
              </Fold>
            )
          );
        })}
        <Fold title="Fixed settings" inUse={false}>
          <AddFixed />
        </Fold>
      </div>
      <h3 className={playground.heading}>Fields</h3>
      <div>
        {namedFields(schema)
          .filter(({ field }) => field.searchable)
          .map(({ path, field }) => (
            <Fold key={path} title={path} note={field.type} inUse={usedFields.includes(path)}>
              <FieldControls path={path} field={field} />
            </Fold>
          ))}
      </div>
    </Stack>
  );
}
