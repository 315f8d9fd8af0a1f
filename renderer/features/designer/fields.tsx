import { Button, Group, Input } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { IconButton } from '@renderer/ui/layout';
import type { TabCommand } from '@renderer/workspace/tabs';
import { listCollations } from '@shared/contract/explorer';
import type { Schema, Table } from '@shared/schema/model';
import type { TableDraft } from '@shared/schema-edit/draft';
import type { Finding, Problem } from '@shared/schema-edit/problem';
import { IconPlus, IconTrash } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { CommitBox } from './commit-box';
import classes from './designer.module.css';
import type { ChangeDraft, EditTable } from './use-draft';

export interface PageProps {
  entry: TableDraft;
  /** The schema with the draft in it. */
  schema: Schema;
  connectionId?: string;
  problems: readonly Problem[];
  /** The schema without it. */
  base: Schema;
  edit: EditTable;
  change: ChangeDraft;
}

export function Findings({ findings }: { findings: readonly Finding[] }): ReactNode {
  return findings.map(({ message, level }, at) => (
    <div key={at} className={classes.finding} data-level={level}>
      {message}
    </div>
  ));
}

export function ActionButtons({ actions }: { actions: readonly TabCommand[] }): ReactNode {
  return (
    <Group gap="xs" className={classes.actions}>
      {actions.map(({ id, title, disabled, run }, at) => (
        <Button
          key={id}
          variant={at === 0 ? 'light' : 'default'}
          leftSection={at === 0 && <IconPlus size={14} />}
          disabled={disabled}
          onClick={run}
        >
          {title}
        </Button>
      ))}
    </Group>
  );
}

export function Card({
  label,
  onRemove,
  children,
}: {
  label: string;
  onRemove(): void;
  children: ReactNode;
}): ReactNode {
  return (
    <fieldset className={classes.card} aria-label={label}>
      <div className={classes.cardBody}>{children}</div>
      <IconButton mt={20} label={`Remove ${label}`} icon={IconTrash} onClick={onRemove} />
    </fieldset>
  );
}

/** The digits of what was typed; nothing for an empty field. */
export function typedCount(text: string): number | undefined {
  const digits = text.replace(/\D/g, '').slice(0, 9);
  return digits === '' ? undefined : Number(digits);
}

export function columnNames(table: Table | undefined): string[] {
  return table?.columns.map(({ name }) => name) ?? [];
}

/** For a file, where no server can be asked. */
const COMMON_COLLATIONS = `utf8mb4_general_ci utf8mb4_unicode_ci utf8mb4_unicode_520_ci utf8mb4_0900_ai_ci utf8mb4_bin
  utf8mb3_general_ci utf8mb3_unicode_ci latin1_swedish_ci latin1_bin ascii_general_ci ascii_bin`.split(/\s+/);

interface Encoding {
  charset?: string;
  collation?: string;
}

interface EncodingFieldsProps {
  value: Encoding;
  /** What applies when the fields are empty. */
  inherited: Encoding;
  connectionId?: string;
  error?: string;
  onChange(value: Encoding): void;
}

export function EncodingFields({ value, inherited, connectionId, error, onChange }: EncodingFieldsProps): ReactNode {
  const listed = useRoute(listCollations, connectionId ? { connectionId } : null, { staleTime: 600_000 }).data;
  const collations = listed ?? COMMON_COLLATIONS;
  const charsetOf = (collation: string): string => collation.split('_')[0] ?? '';
  const charsets = [...new Set(collations.map(charsetOf))];
  const ofCharset = collations.filter((each) => !value.charset || charsetOf(each) === value.charset);
  const box = (field: keyof Encoding, label: string, all: readonly string[], placeholder = 'Default'): ReactNode => (
    <Input.Wrapper label={label} labelElement="div" error={field === 'collation' && error}>
      <CommitBox
        framed
        label={label}
        placeholder={placeholder}
        value={value[field] ?? ''}
        suggest={(typed) => all.filter((each) => each.includes(typed.trim().toLowerCase()))}
        onCommit={(typed) => onChange(withEncoding(field, typed.trim().toLowerCase() || undefined))}
      />
    </Input.Wrapper>
  );
  function withEncoding(field: keyof Encoding, name: string | undefined): Encoding {
    const { charset, collation } = value;
    if (field === 'charset') return { charset: name, collation: name === charset ? collation : undefined };
    return { charset: name && collations.includes(name) ? charsetOf(name) : charset, collation: name };
  }
  return (
    <>
      {box('charset', 'Character set', charsets, inherited.charset)}
      {box('collation', 'Collation', ofCharset, value.charset ? undefined : inherited.collation)}
    </>
  );
}
