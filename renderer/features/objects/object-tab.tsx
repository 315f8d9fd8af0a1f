import { Alert, Badge, Button, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { ChangePreview, openApplyDialog, openSaveMigrationDialog } from '@renderer/panels/changes';
import { ObjectFields } from '@renderer/panels/object-fields';
import { type EditorHandle, SqlEditor } from '@renderer/panels/sql-editor';
import { confirm } from '@renderer/ui/dialogs';
import { EmptyState, Split, Toolbar } from '@renderer/ui/layout';
import { CommandIcons, type IconCommand, useTabCommands } from '@renderer/workspace/commands';
import { type TabSchema, targetOf, WithTabSchema } from '@renderer/workspace/databases';
import {
  type Tab,
  type TabCommand,
  type TabProps,
  updateTab,
  useTabDirty,
  useTabState,
} from '@renderer/workspace/tabs';
import { Routine, ScheduledEvent, type SchemaObject, Trigger, View } from '@shared/schema/model';
import { sameData } from '@shared/schema-edit/draft';
import { findObject, newObject, objectFindings, objectPlan } from '@shared/schema-edit/objects';
import { errorIn } from '@shared/schema-edit/problem';
import { formatScript } from '@shared/sql/format';
import { DEFAULT_SQL_MODE } from '@shared/sql/quote';
import { IconEraser, IconIndentIncrease } from '@tabler/icons-react';
import { type ReactNode, useMemo, useRef } from 'react';
import { z } from 'zod';

const Params = z.object({
  objectKind: z.enum(['view', 'trigger', 'procedure', 'function', 'event']),
  name: z.string().optional(),
  table: z.string().optional(),
});

const AnyObject = z.union([View, Trigger, Routine, ScheduledEvent]);
/** Null until the first edit. `base` is the object as the server had it then. */
const ObjectDraft = z.object({ base: AnyObject.optional(), edited: AnyObject }).nullable();
type ObjectDraft = { base?: SchemaObject; edited: SchemaObject } | null;

export default function ObjectTab({ tab }: TabProps): ReactNode {
  return <WithTabSchema tab={tab}>{(loaded) => <ObjectEditor tab={tab} loaded={loaded} />}</WithTabSchema>;
}

function ObjectEditor({ tab, loaded: { schema, source, reload } }: { tab: Tab; loaded: TabSchema }): ReactNode {
  const { objectKind: kind, name, table } = Params.parse(tab.params);
  const [draft, setDraft] = useTabState<ObjectDraft>(tab, 'draft', ObjectDraft, null);
  const editor = useRef<EditorHandle>(undefined);
  const existing = findObject(schema, kind, name);
  const blank = useMemo(() => newObject(schema, kind, table), [schema, kind, table]);
  const object = draft?.edited ?? existing ?? blank;
  const plan = useMemo(() => objectPlan(schema, existing, object), [schema, existing, object]);
  const findings = object === existing ? [] : objectFindings(schema, existing, object);
  const changed = !sameData(existing, object);
  // The server keeps a view as one line. It is shown laid out, which is no edit.
  const stored = existing?.kind === 'view' ? existing.body : undefined;
  const laidOut = useMemo(() => stored && formatScript(stored, DEFAULT_SQL_MODE).text, [stored]);
  const shownBody = laidOut && object.body === stored ? laidOut : object.body;
  const target = targetOf(source);
  useTabDirty(tab, draft !== null && changed);

  const edit = (change: (object: SchemaObject) => SchemaObject): void =>
    setDraft((now) => ({ base: now ? now.base : existing, edited: change(now?.edited ?? object) }));

  async function apply(): Promise<void> {
    const applied = target && (await openApplyDialog({ plan, target }));
    await reload();
    if (!applied) return;
    updateTab(tab.id, {
      title: object.name,
      key: `${kind}:${object.name}`,
      params: { objectKind: kind, name: object.name },
    });
    setDraft(null);
  }

  async function discard(): Promise<void> {
    if (await confirm({ title: 'Discard your changes?', confirmLabel: 'Discard', danger: true })) setDraft(null);
  }

  const disabled = !changed || findings.length > 0;
  const buttons: TabCommand[] = [
    {
      id: 'objects.saveMigration',
      title: 'Save as migration…',
      shortcut: 'mod+S',
      disabled,
      run: () => openSaveMigrationDialog({ plan, target }),
    },
    { id: 'objects.apply', title: 'Apply…', shortcut: 'mod+Enter', disabled, run: apply },
  ];
  const tools: IconCommand[] = [
    {
      id: 'objects.format',
      title: 'Format the SQL',
      icon: IconIndentIncrease,
      run: () => editor.current?.format(),
    },
    { id: 'objects.discard', title: 'Discard all changes', icon: IconEraser, disabled: draft === null, run: discard },
  ];
  useTabCommands(tab, [...buttons, ...tools]);

  if (name !== undefined && !existing && !draft) {
    return (
      <EmptyState title={`There is no ${kind} named ${name}`}>
        It was dropped or renamed. Close this tab, or open it again from the explorer.
      </EmptyState>
    );
  }
  const bodyError = errorIn(findings, 'body');
  const form = (
    <>
      <ObjectFields object={object} schema={schema} findings={findings} onChange={(edited) => edit(() => edited)} />
      <SqlEditor
        label={kind === 'view' ? 'SELECT statement' : 'Body'}
        value={shownBody}
        wrap
        onChange={(body) =>
          body !== shownBody && edit((now) => ({ ...now, body: stored && body === laidOut ? stored : body }))
        }
        connectionId={tab.connectionId}
        database={tab.database}
        onReady={(handle) => {
          editor.current = handle;
        }}
      />
      {bodyError && (
        <Text c="var(--mantine-color-error)" size="xs" p="xs" role="status">
          {bodyError}
        </Text>
      )}
    </>
  );
  return (
    <>
      <Toolbar
        end={buttons.map(({ id, title, run }, at) => (
          <Button key={id} variant={at === 0 ? 'default' : 'filled'} disabled={disabled} onClick={() => attempt(run)}>
            {title}
          </Button>
        ))}
      >
        <Badge color={existing ? 'gray' : 'green'} tt={existing ? 'capitalize' : 'none'}>
          {existing ? kind : `New ${kind}`}
        </Badge>
        <CommandIcons commands={tools} />
        {existing?.definer && (
          <Text size="xs" c="dimmed">
            Defined by {existing.definer.replaceAll('`', '')}
          </Text>
        )}
      </Toolbar>
      {draft?.base && changed && !sameData(draft.base, existing) && (
        <Alert color="yellow" radius={0} flex="none">
          {existing
            ? `This ${kind} changed on the server after you began. Applying your version replaces that change.`
            : `This ${kind} was dropped on the server after you began. Applying creates it again.`}
        </Alert>
      )}
      <Split name="object" first={form} second={changed && <ChangePreview plan={plan} />} secondSize="35%" />
    </>
  );
}
