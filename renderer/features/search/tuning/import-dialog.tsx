import { Checkbox, Group, List, Loader, NativeSelect, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useRoute } from '@renderer/host';
import { DialogForm } from '@renderer/ui/dialogs';
import { PathInput } from '@renderer/ui/fields';
import { ErrorAlert } from '@renderer/ui/layout';
import { toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { previewRatings, type RatedQuery, type SearchSource } from '@shared/contract/search';
import { describeRated } from '@shared/search/tuning/ratings';
import { type ReactNode, useMemo, useState } from 'react';
import { RATINGS } from '../results/pieces';

const TYPING_PAUSE_MS = 300;
/** More than this are averages, and no scale. */
const MOST_GRADES = 12;

interface ImportFormProps {
  source: SearchSource;
  path: string;
  known: RatedQuery[];
  onImport(rated: RatedQuery[], replace: boolean): Promise<void>;
  onCancel(): void;
}

export function ImportForm({ source, path, known, onImport, onCancel }: ImportFormProps): ReactNode {
  const [topics, setTopics] = useState('');
  const [encoding, setEncoding] = useState('');
  const [grades, setGrades] = useState<Record<string, number>>({});
  const [replace, setReplace] = useState(false);
  const typed = useMemo(
    () => ({ topics: topics.trim() || undefined, encoding: encoding.trim() || undefined }),
    [topics, encoding],
  );
  const [settled] = useDebouncedValue(typed, TYPING_PAUSE_MS);
  const preview = useRoute(previewRatings, { source, file: { path, ...settled, grades } }, { keepPrevious: true });
  const data = preview.error ? undefined : preview.data;
  const failure = preview.error && toErrorInfo(preview.error).code;
  const needsTopics = failure === 'needs-topics';
  const doubtsEncoding = /encoding/.test(`${failure} ${data?.notes}`);
  return (
    <DialogForm
      submitLabel={replace ? 'Replace' : 'Import'}
      danger={replace}
      disabled={!data || preview.isFetching || typed !== settled}
      onSubmit={() => data && onImport(data.rated, replace)}
      onCancel={onCancel}
    >
      <Text c="dimmed" style={{ overflowWrap: 'anywhere' }}>
        {path}
      </Text>
      {(needsTopics || topics !== '' || typed !== settled) && (
        <PathInput
          label="Topics"
          description="These ratings give each query’s number. Choose the file that gives its text."
          value={topics}
          onChange={setTopics}
          request={{ mode: 'open', title: 'Choose the topics', suggested: path }}
        />
      )}
      {(doubtsEncoding || encoding !== '') && (
        <TextInput
          label="Encoding"
          placeholder="Such as windows-1251"
          value={encoding}
          onChange={({ target }) => setEncoding(target.value)}
        />
      )}
      {!needsTopics && <ErrorAlert error={preview.error} onRetry={preview.refetch} />}
      {preview.isLoading && <Loader size={16} />}
      {data && (
        <>
          <Text fw={600} role="status">
            {describeRated(data.rated)}
          </Text>
          {data.grades.length <= MOST_GRADES && (
            <Group gap="xs">
              {data.grades.map(({ grade, count, rating }) => (
                <NativeSelect
                  key={grade}
                  label={`Grade ${grade} is`}
                  description={countOf(count, 'time')}
                  data={RATINGS.map((meaning, value) => ({ value: String(value), label: `${value}: ${meaning}` }))}
                  value={String(grades[grade] ?? rating)}
                  onChange={({ target }) => setGrades({ ...grades, [grade]: Number(target.value) })}
                />
              ))}
            </Group>
          )}
          <List size="xs" pl="md">
            {data.notes.map((note) => (
              <List.Item key={note}>{note}</List.Item>
            ))}
          </List>
        </>
      )}
      {known.length > 0 && (
        <Checkbox
          label={`First remove the ${describeRated(known)} that this source has`}
          description="Otherwise they are kept. Where both rate a row for the same query, the file wins."
          checked={replace}
          onChange={({ target }) => setReplace(target.checked)}
        />
      )}
    </DialogForm>
  );
}
