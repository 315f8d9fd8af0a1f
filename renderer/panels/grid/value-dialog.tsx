import { Button, FileButton, Group, SegmentedControl, Stack, Text, Textarea } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { AppError } from '@shared/base/error';
import { countOf, formatBytes } from '@shared/base/format';
import { readBinary, writeBinary } from '@shared/rows/binary-forms';
import { assertValue, type CellKind, isOmitted, type ResultColumn, valueProblem } from '@shared/rows/cell';
import type { EditValue } from '@shared/rows/edits';
import { geometryText } from '@shared/rows/geometry';
import type { Sheet } from '@shared/rows/sheet';
import { hexDump, imageType, indentJson, isJson, withLineEndsOf, withPlainLineEnds } from '@shared/rows/viewing';
import { fromHex, toHex } from '@shared/sql/quote';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import classes from './grid.module.css';
import type { CellPlace } from './grid-selection';

const DUMPED_BYTES = 32 * 1024;
const MAX_LOADED_BYTES = 4 * 1024 * 1024;
const VIEW_HEIGHT = '50vh';

type View = 'Image' | 'Hex' | 'Text' | 'Shape' | 'Formatted' | 'Edit' | 'Edit as text';

function viewsOf(kind: CellKind, text: string, editable: boolean, holdsText: boolean): View[] {
  const last: View[] = editable ? ['Edit'] : [];
  if (kind === 'geometry') return ['Shape', ...last];
  if (holdsText) return [editable ? 'Edit as text' : 'Text', 'Hex', ...last];
  if (kind === 'binary') return [...(imageType(text) ? (['Image'] as const) : []), 'Hex', 'Text', ...last];
  const structured = (kind === 'json' || /^\s*[[{]/.test(text)) && isJson(text);
  return [...(structured ? (['Formatted'] as const) : []), editable ? 'Edit' : 'Text'];
}

function Picture({ hex }: { hex: string }): ReactNode {
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    const created = URL.createObjectURL(new Blob([fromHex(hex.slice(2))], { type: imageType(hex) }));
    setUrl(created);
    return () => URL.revokeObjectURL(created);
  }, [hex]);
  return <img className={classes.image} src={url} alt="The stored value" />;
}

function readable(view: View, kind: CellKind, text: string): string {
  if (view === 'Formatted') return isJson(text) ? indentJson(text) : text;
  if (view === 'Shape') return (text.startsWith('0x') && geometryText(text)) || text;
  if (kind !== 'binary' || valueProblem(kind, text)) return text;
  const bytes = fromHex(text.slice(2));
  if (view === 'Text') return new TextDecoder().decode(bytes);
  const rest = bytes.length - DUMPED_BYTES;
  return hexDump(bytes.subarray(0, DUMPED_BYTES)) + (rest > 0 ? `\n… and ${countOf(rest, 'more byte')}` : '');
}

async function hexOfFile(file: File): Promise<string> {
  if (file.size <= MAX_LOADED_BYTES) return `0x${toHex(new Uint8Array(await file.arrayBuffer()))}`;
  throw new AppError('file-too-large', `${file.name} is larger than the 4 MiB that a cell can be given here.`, {
    hint: 'Use LOAD_FILE() on the server, or a program of your own.',
  });
}

interface ValueFormProps {
  column: ResultColumn;
  /** Undefined for NULL and DEFAULT. */
  stored: string | undefined;
  editable: boolean;
  nullable: boolean;
  close: CloseDialog<EditValue>;
}

function ValueForm({ column, stored, editable, nullable, close }: ValueFormProps): ReactNode {
  const { kind, name } = column;
  const [initial] = useState(() => (kind === 'geometry' && stored ? readable('Shape', kind, stored) : (stored ?? '')));
  const [text, setText] = useState(initial);
  const decoded = useMemo(
    () => (column.form === 'text' ? readBinary(column, text || '0x') : undefined),
    [column, text],
  );
  const holdsText = decoded !== undefined;
  const views = useMemo(
    () => viewsOf(kind, kind === 'binary' ? text : initial, editable, holdsText),
    [kind, text, initial, editable, holdsText],
  );
  const [chosen, choose] = useState<View | undefined>(
    editable && stored === undefined && !holdsText ? 'Edit' : undefined,
  );
  const view = chosen && views.includes(chosen) ? chosen : (views[0] ?? 'Text');
  const size =
    kind === 'binary' ? formatBytes(Math.max(0, text.length - 2) / 2) : countOf([...text].length, 'character');

  async function load(file: File): Promise<void> {
    setText(await hexOfFile(file));
    // Megabytes of hex in the editor would stall the window.
    choose(undefined);
  }

  const editsBytes = view === 'Edit as text';
  const typedOver = editsBytes ? (decoded ?? '') : text;
  function type({ value, selectionEnd }: HTMLTextAreaElement): void {
    const next = withLineEndsOf(typedOver, value, selectionEnd);
    setText(editsBytes ? writeBinary(column, next) : next);
  }

  function stage(): void {
    const value = editsBytes && text === '' ? writeBinary(column, '') : text;
    const changed = value !== initial || stored === undefined;
    if (changed) assertValue(column, value);
    if (changed && kind === 'json' && !isJson(value)) {
      throw new AppError('bad-value', 'This is not valid JSON.', { hint: 'Check the quotes, commas and brackets.' });
    }
    close(changed ? value : undefined);
  }

  const content = (
    <>
      <Group justify="space-between">
        {views.length > 1 && (
          <SegmentedControl aria-label="View" data={views} value={view} onChange={(next) => choose(next as View)} />
        )}
        <Text size="xs" c="dimmed">
          {stored === undefined && text === '' ? 'No value' : size}
        </Text>
      </Group>
      {view === 'Image' && <Picture hex={text} />}
      {view.startsWith('Edit') && (
        <Textarea
          aria-label={name}
          data-autofocus
          spellCheck={false}
          value={withPlainLineEnds(typedOver)}
          styles={{ input: { height: VIEW_HEIGHT, fontFamily: 'var(--mantine-font-family-monospace)' } }}
          onChange={({ target }) => type(target)}
          onKeyDown={({ key, ctrlKey, metaKey, currentTarget }) =>
            key === 'Enter' && (ctrlKey || metaKey) && currentTarget.form?.requestSubmit()
          }
        />
      )}
      {view !== 'Image' && !view.startsWith('Edit') && (
        <CodeView
          code={view === 'Text' && holdsText ? decoded : readable(view, kind, text)}
          language="text"
          label={name}
          maxHeight={VIEW_HEIGHT}
          wrap={view !== 'Hex'}
        />
      )}
    </>
  );
  if (!editable) return <Stack gap="sm">{content}</Stack>;
  const extra = (
    <>
      {nullable && (
        <Button variant="default" onClick={() => close(null)}>
          Set to NULL
        </Button>
      )}
      {kind === 'binary' && (
        <FileButton onChange={(file) => file && attempt(() => load(file))}>
          {(props) => (
            <Button variant="default" {...props}>
              Load file…
            </Button>
          )}
        </FileButton>
      )}
    </>
  );
  return (
    <DialogForm submitLabel="Stage change" onSubmit={stage} onCancel={close} extra={extra}>
      {content}
    </DialogForm>
  );
}

/** Shows one value in full. Resolves to the value to stage, or undefined for none. */
export async function openValue(sheet: Sheet, { row, column }: CellPlace): Promise<EditValue | undefined> {
  const value = sheet.value(row, column);
  const result = sheet.columns[column];
  if (!result) return undefined;
  if (isOmitted(value)) {
    throw new AppError(
      'value-too-large',
      `This value takes ${formatBytes(value.omittedBytes)}, which is too large to show.`,
      {
        hint: 'Export the row, or select a part of it with SUBSTRING().',
      },
    );
  }
  return openDialog<EditValue>({ title: result.name || 'Value', size: 760 }, (close) => (
    <ValueForm
      column={result}
      stored={typeof value === 'string' ? value : undefined}
      editable={sheet.canEdit(row, column)}
      nullable={sheet.factsOf(column)?.nullable ?? false}
      close={close}
    />
  ));
}
