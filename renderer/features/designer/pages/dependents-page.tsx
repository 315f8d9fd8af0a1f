import { Badge, Button, Group, Stack, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import type { Tab } from '@renderer/workspace/tabs';
import { objectsUsing } from '@shared/refactor';
import { objectKey, objectsOf, type Plan, type SchemaObject } from '@shared/schema/model';
import { type TableDraft, withTrack } from '@shared/schema-edit/draft';
import { type ObjectDraft, withObjectEdit } from '@shared/schema-edit/draft-objects';
import { newObject } from '@shared/schema-edit/objects';
import { type ReactNode, use, useMemo } from 'react';
import { Refactoring } from '../refactorings/use-refactor';
import type { DraftEditor } from '../use-draft';

const KINDS = ['view', 'trigger', 'procedure', 'function', 'event'] as const;

interface ItemProps {
  kind: string;
  name: string;
  state?: string | false;
  actions: Record<string, (() => unknown) | undefined>;
}

function Item({ kind, name, state, actions }: ItemProps): ReactNode {
  return (
    <Group gap="xs" wrap="nowrap" role="group" aria-label={`${kind} ${name}`}>
      <Text c="dimmed" w={80} flex="none">
        {kind}
      </Text>
      <Text truncate>{name}</Text>
      {state && (
        <Badge color="yellow" flex="none">
          {state}
        </Badge>
      )}
      <Group gap={4} ml="auto" wrap="nowrap">
        {Object.entries(actions).map(
          ([title, run]) =>
            run && (
              <Button key={title} variant="default" size="compact-xs" onClick={() => attempt(run)}>
                {title}
              </Button>
            ),
        )}
      </Group>
    </Group>
  );
}

interface DependentsPageProps {
  tab: Tab;
  entry: TableDraft;
  editor: DraftEditor;
  plan: Plan;
}

/** The views and programs that use the table or that the draft edits, and the draft's data steps. */
export function DependentsPage({ tab, entry, editor, plan }: DependentsPageProps): ReactNode {
  const refactor = use(Refactoring);
  const { before, after, renames } = plan;
  const { objects: edits = [], steps = [], tables } = editor.draft;
  const using = useMemo(() => objectsUsing(after, { table: entry.table.name }), [after, entry.table.name]);
  const bodies = new Map(objectsOf(before).map((object) => [objectKey(object), object.body]));
  const editOf = (shown: SchemaObject): ObjectDraft | undefined =>
    edits.find(({ object }) => object && objectKey(object) === objectKey(shown));

  function put(shown: SchemaObject | undefined, object?: SchemaObject): void {
    if (object?.kind === 'sequence') return;
    editor.change((draft) => ({
      ...draft,
      objects: withObjectEdit(before, draft.objects ?? [], shown, { object, renames }),
    }));
  }
  async function write(start: SchemaObject, isNew = false): Promise<void> {
    const { openObjectDialog } = await import('./object-dialog');
    const object = await openObjectDialog({
      schema: after,
      start,
      connectionId: tab.connectionId,
      database: tab.database,
    });
    if (object) put(isNew ? undefined : start, object);
  }
  const revert = (edit: ObjectDraft): void =>
    editor.change((draft) => ({ ...draft, objects: edits.filter((each) => each !== edit) }));

  const shown = objectsOf(after).filter((object) => using.includes(object) || editOf(object));
  return (
    <Stack gap={6} p="sm" maw={860}>
      <Group gap="xs">
        {KINDS.map((kind) => (
          <Button
            key={kind}
            variant="default"
            onClick={() => attempt(() => write(newObject(after, kind, entry.table.name), true))}
          >
            Add {kind}
          </Button>
        ))}
        <Button variant="default" onClick={() => attempt(() => refactor('step'))}>
          Add data step
        </Button>
      </Group>
      {shown.length === 0 && <Text c="dimmed">No view, trigger, routine or event uses {entry.table.name}.</Text>}
      {shown.map((object) => {
        const edit = editOf(object);
        const follows = bodies.get(objectKey(object)) !== object.body && 'follows the draft';
        return (
          <Item
            key={objectKey(object)}
            kind={object.kind}
            name={object.name}
            state={edit ? (edit.original ? 'edited' : 'new') : follows}
            actions={{
              Revert: edit?.original && (() => revert(edit)),
              Edit: () => write(object),
              Drop: () => put(object),
            }}
          />
        );
      })}
      {edits.map(
        (edit) =>
          edit.original &&
          !edit.object && (
            <Item
              key={objectKey(edit.original)}
              kind={edit.original.kind}
              name={edit.original.name}
              state="dropped"
              actions={{ 'Bring back': () => revert(edit) }}
            />
          ),
      )}
      {steps.map(({ summary, tableId }, at) => (
        <Item
          key={at}
          kind="data step"
          name={summary}
          actions={{
            Edit: () => refactor('step', { step: at, table: tables.find(({ id }) => id === tableId)?.table.name }),
            Remove: () => editor.change((draft) => ({ ...draft, steps: steps.toSpliced(at, 1) })),
          }}
        />
      ))}
      {entry.tracks.map(({ id, fill }, at) => {
        const column = entry.table.columns[at]?.name;
        const remove = (): void => editor.edit((each) => withTrack(each, at, { fill: undefined }));
        return (
          fill && (
            <Item
              key={id}
              kind="data step"
              name={`Fill in ${column} with ${fill.expression}`}
              actions={{ Edit: () => refactor('fill', { column }), Remove: remove }}
            />
          )
        );
      })}
    </Stack>
  );
}
