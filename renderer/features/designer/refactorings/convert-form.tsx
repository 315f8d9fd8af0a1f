import { Checkbox, Group, Text } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { findUtf8Bytes, resolveEncoding } from '@shared/contract/refactor';
import { checkedEncoding, describeUtf8Finding, latin1Columns, nameOf, type Utf8Finding } from '@shared/refactor';
import type { Encoding } from '@shared/schema/model';
import type { Draft } from '@shared/schema-edit/draft';
import { convert, readAsUtf8 } from '@shared/schema-edit/refactorings';
import { type ReactNode, useState } from 'react';
import { EncodingFields } from '../fields';
import { type FormProps, RefactorForm, useSubject } from './refactor-form';

export function ConvertForm(props: FormProps): ReactNode {
  const { base, draft, target } = props;
  const { table, fields } = useSubject(props, { noTable: '(the whole database)' });
  const [given, setGiven] = useState<Encoding>({ charset: 'utf8mb4' });
  const [keepsBinary, setKeepsBinary] = useState(true);
  const [choices, setChoices] = useState<Record<string, boolean>>({});
  const resolved = useRoute(resolveEncoding, target ? { connectionId: target.connectionId, ...given } : null);
  const stored = draft.tables.find((entry) => entry.table.name === table?.name)?.original?.name ?? table?.name;
  const tables = base.tables.filter((each) => (!table || each.name === stored) && latin1Columns(each).length > 0);
  const surveys = !!target && tables.length > 0 && !!given.charset?.startsWith('utf8');
  const survey = useRoute(findUtf8Bytes, surveys ? { target, tables } : null);
  const findings = survey.data ?? [];
  const isRepaired = (finding: Utf8Finding): boolean => choices[nameOf(finding)] ?? finding.other === 0;

  function attempt(): Draft | undefined {
    if (resolved.error ?? survey.error) throw resolved.error ?? survey.error;
    const conversion = target ? resolved.data : checkedEncoding(given);
    if (!conversion || (surveys && !survey.data)) return undefined;
    return readAsUtf8(
      base,
      convert(base, draft, { ...conversion, keepsBinary }, table?.name),
      findings.filter(isRepaired),
    );
  }
  return (
    <RefactorForm {...props} attempt={attempt}>
      <Group grow gap="xs" align="flex-start">
        {fields}
        <EncodingFields value={given} inherited={{}} connectionId={target?.connectionId} onChange={setGiven} />
      </Group>
      <Checkbox
        label="Columns with a binary collation keep one"
        checked={keepsBinary}
        onChange={({ target: box }) => setKeepsBinary(box.checked)}
      />
      {surveys && findings.length === 0 && !survey.error && (
        <Text size="xs" c="dimmed" role="status">
          {survey.data
            ? 'No latin1 column holds UTF-8 bytes.'
            : 'Reading the latin1 columns, to see whether they hold UTF-8…'}
        </Text>
      )}
      {findings.map((finding) => (
        <Checkbox
          key={nameOf(finding)}
          label={`Read ${nameOf(finding)} as UTF-8`}
          description={describeUtf8Finding(finding)}
          checked={isRepaired(finding)}
          onChange={({ target: box }) => setChoices({ ...choices, [nameOf(finding)]: box.checked })}
        />
      ))}
    </RefactorForm>
  );
}
