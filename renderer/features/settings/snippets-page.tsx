import { Button, Group, Stack, Text, Textarea, TextInput } from '@mantine/core';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, confirm, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { IconButton } from '@renderer/ui/layout';
import { useSetting } from '@renderer/workspace/settings';
import { type OwnSnippet, snippetNameProblem } from '@shared/completion/own-snippets';
import { IconPencil, IconPlus, IconTrash } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';

interface SnippetFormProps {
  snippet?: OwnSnippet;
  others: OwnSnippet[];
  close: CloseDialog<OwnSnippet>;
}

function SnippetForm({ snippet, others, close }: SnippetFormProps): ReactNode {
  const [name, setName] = useState(snippet?.name ?? '');
  const [body, setBody] = useState(snippet?.body ?? '');
  const problem = snippetNameProblem(name, others);
  return (
    <DialogForm
      submitLabel="Save"
      disabled={Boolean(problem) || !body.trim()}
      onSubmit={() => close({ name, body })}
      onCancel={close}
    >
      <TextInput
        label="Name"
        data-autofocus
        value={name}
        error={name !== '' && problem}
        onChange={({ target }) => setName(target.value)}
      />
      <Textarea
        label="SQL"
        description="${1:text} marks a place that Tab moves to. All else is inserted as written."
        rows={9}
        spellCheck={false}
        styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
        value={body}
        onChange={({ target }) => setBody(target.value)}
      />
    </DialogForm>
  );
}

export function SnippetsPage(): ReactNode {
  const [snippets, setSnippets] = useSetting('snippets');
  const without = (snippet?: OwnSnippet): OwnSnippet[] => snippets.filter((other) => other !== snippet);

  async function edit(snippet?: OwnSnippet): Promise<void> {
    const others = without(snippet);
    const saved = await openDialog<OwnSnippet>({ title: snippet?.name ?? 'New snippet', size: 'lg' }, (close) => (
      <SnippetForm {...{ snippet, others, close }} />
    ));
    if (saved) setSnippets([...others, saved].sort((a, b) => a.name.localeCompare(b.name)));
  }
  async function remove(snippet: OwnSnippet): Promise<void> {
    const { name, body } = snippet;
    if (await confirm({ title: `Delete ${name}?`, detail: body, confirmLabel: 'Delete', danger: true }))
      setSnippets(without(snippet));
  }

  return (
    <Stack maw={820} gap="sm">
      <Group justify="space-between">
        <Text c="dimmed">Type the name of a snippet in the editor and press Tab to insert it.</Text>
        <Button leftSection={<IconPlus size={14} />} onClick={() => edit()}>
          Add a snippet
        </Button>
      </Group>
      {snippets.map((snippet) => (
        <div key={snippet.name}>
          <Group gap={0}>
            <Text fw={600} flex={1}>
              {snippet.name}
            </Text>
            <IconButton label={`Edit ${snippet.name}`} icon={IconPencil} onClick={() => edit(snippet)} />
            <IconButton label={`Delete ${snippet.name}`} icon={IconTrash} onClick={() => remove(snippet)} />
          </Group>
          <CodeView code={snippet.body} label={snippet.name} maxHeight={140} wrap />
        </div>
      ))}
    </Stack>
  );
}
