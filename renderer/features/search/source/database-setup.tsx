import { Alert, Select } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { ErrorAlert, Loading } from '@renderer/ui/layout';
import { type DatabaseChoice, DatabasePicker } from '@renderer/workspace/databases';
import type { Tab } from '@renderer/workspace/tabs';
import { guessMapping, type SearchSource, surveyDatabase } from '@shared/contract/search';
import type { TableMapping } from '@shared/search/sources/mapping';
import { IconSparkles } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { MappingForm } from './mapping-form';
import classes from './setup.module.css';
import { SetupPage, Step, TimeZoneSelect } from './setup-page';

interface DatabaseSetupProps {
  tab: Tab;
  current?: SearchSource;
  onChoose(source: SearchSource): void;
  onCancel?(): void;
}

/** `table:posts` or `engine:exp_`. */
function firstChoice(tab: Tab, current: SearchSource | undefined): string | undefined {
  if (current?.kind === 'engine') return `engine:${current.prefix}`;
  const table = current?.kind === 'table' ? current.mapping.table : tab.params.table;
  return typeof table === 'string' ? `table:${table}` : undefined;
}

export function DatabaseSetup({ tab, current, onChoose, onCancel }: DatabaseSetupProps): ReactNode {
  const [place, setPlace] = useState<DatabaseChoice>({ connectionId: tab.connectionId, database: tab.database });
  const [picked, setPicked] = useState(firstChoice(tab, current));
  const [edited, setEdited] = useState<TableMapping | undefined>(
    current?.kind === 'table' ? current.mapping : undefined,
  );
  const [timeZone, setTimeZone] = useState(current?.kind === 'engine' ? current.timeZone : 'UTC');
  const where =
    place.connectionId && place.database ? { connectionId: place.connectionId, database: place.database } : null;
  const survey = useRoute(surveyDatabase, where, { followsSchema: true });
  const prefixes = survey.data?.enginePrefixes ?? [];
  const engines = prefixes.map((prefix) => ({
    value: `engine:${prefix}`,
    label: `ExpressionEngine entries (${prefix}…)`,
  }));
  // The entries' own table means little without its fields, so it stands for the whole installation.
  const meant = prefixes.find((prefix) => !current && picked === `table:${prefix}channel_titles`);
  const choice = meant === undefined ? (picked ?? engines[0]?.value) : `engine:${meant}`;
  const [, kind, name = ''] = /^(table|engine):(.*)$/s.exec(choice ?? '') ?? [];
  const options = useRoute(guessMapping, where && kind === 'table' ? { ...where, table: name } : null, {
    followsSchema: true,
  });
  const mapping = edited ?? options.data?.saved ?? options.data?.guess;

  function pick(value: string | undefined): void {
    setPicked(value);
    setEdited(undefined);
  }
  function chosenSource(): SearchSource | undefined {
    if (where && kind === 'engine') return { kind, ...where, prefix: name, timeZone };
    return where && mapping && mapping.id.length > 0 ? { kind: 'table', ...where, mapping } : undefined;
  }
  const source = chosenSource();

  return (
    <SetupPage
      title="Choose what to search"
      about="Everything below is a guess that you can change later. Searching never writes to the database."
      onSubmit={source && (() => onChoose(source))}
      onCancel={onCancel}
    >
      <Step title="Source" about="A table, a view or an ExpressionEngine site.">
        <div className={classes.fields}>
          <div style={{ gridColumn: 'span 2' }}>
            <DatabasePicker
              labelled
              value={place}
              onChange={(value) => {
                setPlace(value);
                pick(undefined);
              }}
            />
          </div>
          <Select
            label="Table or view"
            placeholder={survey.isFetching ? 'Loading…' : 'Choose one'}
            searchable
            limit={200}
            nothingFoundMessage="No such table"
            disabled={!where}
            data={[
              ...engines,
              ...(survey.data?.tables ?? []).map((table) => ({ value: `table:${table}`, label: table })),
            ]}
            value={choice ?? null}
            onChange={(value) => pick(value ?? undefined)}
          />
        </div>
      </Step>
      <ErrorAlert
        error={survey.error ?? options.error}
        onRetry={() => (survey.error ? survey.refetch() : options.refetch())}
      />
      {kind === 'engine' && (
        <Step title="Mapping" about="Nothing to fill in but the clock.">
          <Alert icon={<IconSparkles size={18} />} mb="sm">
            This is an ExpressionEngine database. Its fields, channels, categories, tags, authors, relationships and
            grids are mapped from its own tables.
          </Alert>
          <div className={classes.fields}>
            <TimeZoneSelect value={timeZone} onChange={setTimeZone} />
          </div>
        </Step>
      )}
      {kind === 'table' && options.isLoading && <Loading label="Reading the columns and keys…" />}
      {kind === 'table' && options.data && mapping && (
        <MappingForm options={options.data} mapping={mapping} onChange={setEdited} />
      )}
    </SetupPage>
  );
}
