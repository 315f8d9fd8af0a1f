import { Button, Group, Modal, Stack } from '@mantine/core';
import { isCancelled } from '@shared/base/error';
import { type FormEvent, type ReactNode, Suspense, useState } from 'react';
import { create } from 'zustand';
import { ErrorAlert, ErrorBoundary, Loading } from '../layout';
import { ContextMenuHost } from './context-menu';

export type CloseDialog<T = void> = (value?: T) => void;

interface DialogOptions {
  title: string;
  /** A Mantine size or a width in pixels. */
  size?: string | number;
}

interface OpenDialog extends DialogOptions {
  id: number;
  content: ReactNode;
  dismiss(): void;
}

const useDialogs = create<{ stack: OpenDialog[] }>(() => ({ stack: [] }));
let lastId = 0;

/** Shows a dialog above any that is open. Resolves with what it passes to `close`, or `undefined` when dismissed. */
export function openDialog<T = void>(
  options: DialogOptions,
  render: (close: CloseDialog<T>) => ReactNode,
): Promise<T | undefined> {
  const id = ++lastId;
  const opener = document.activeElement as HTMLElement | null;
  return new Promise((resolve) => {
    const close: CloseDialog<T> = (value) => {
      useDialogs.setState(({ stack }) => ({ stack: stack.filter((dialog) => dialog.id !== id) }));
      opener?.focus();
      resolve(value);
    };
    const dialog = { ...options, id, content: render(close), dismiss: () => close() };
    useDialogs.setState(({ stack }) => ({ stack: [...stack, dialog] }));
  });
}

export function hasOpenDialog(): boolean {
  return useDialogs.getState().stack.length > 0;
}

export function useHasOpenDialog(): boolean {
  return useDialogs(({ stack }) => stack.length > 0);
}

export function DialogHost(): ReactNode {
  const stack = useDialogs((dialogs) => dialogs.stack);
  return (
    <>
      {stack.map(({ id, title, size = 'md', content, dismiss }, index) => {
        const onTop = index === stack.length - 1;
        return (
          <Modal
            key={id}
            opened
            title={title}
            size={size}
            zIndex={210 + index * 2}
            onClose={dismiss}
            closeOnEscape={onTop}
            closeOnClickOutside={false}
            trapFocus={onTop}
            returnFocus={false}
            lockScroll={false}
            overlayProps={{ backgroundOpacity: 0.35 }}
          >
            <ErrorBoundary>
              <Suspense fallback={<Loading />}>{content}</Suspense>
            </ErrorBoundary>
          </Modal>
        );
      })}
      <ContextMenuHost />
    </>
  );
}

interface DialogFormProps {
  submitLabel: string;
  /** While it runs the button spins; what it throws is shown and the form stays as it is. */
  onSubmit(): unknown;
  onCancel(): void;
  disabled?: boolean;
  danger?: boolean;
  /** The button to focus at first, in a form without fields. */
  focus?: 'submit' | 'cancel';
  /** Further buttons, on the left. */
  extra?: ReactNode;
  children: ReactNode;
}

/** A dialog's fields with its error and its two buttons. Enter submits. */
export function DialogForm({
  submitLabel,
  onSubmit,
  onCancel,
  disabled,
  danger,
  focus,
  extra,
  children,
}: DialogFormProps): ReactNode {
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState<unknown>();

  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    event.stopPropagation();
    if (disabled || busy) return;
    setBusy(true);
    setError(undefined);
    try {
      await onSubmit();
    } catch (failure) {
      if (!isCancelled(failure)) setError(failure);
    } finally {
      setBusy(false);
    }
  }

  return (
    <form onSubmit={submit}>
      <Stack gap="sm">
        {children}
        <ErrorAlert error={error} />
        <Group gap="xs" mt={4}>
          {extra}
          <Button
            ml="auto"
            variant="default"
            onClick={() => onCancel()}
            data-autofocus={focus === 'cancel' || undefined}
          >
            Cancel
          </Button>
          <Button
            type="submit"
            color={danger ? 'red' : undefined}
            loading={busy}
            disabled={disabled}
            data-autofocus={focus === 'submit' || undefined}
          >
            {submitLabel}
          </Button>
        </Group>
      </Stack>
    </form>
  );
}
