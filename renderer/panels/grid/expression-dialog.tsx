import { TextInput } from '@mantine/core';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { expressionSql } from '@shared/rows/edit-sql';
import { type EditValue, isExpression, USE_DEFAULT } from '@shared/rows/edits';
import type { ShownValue } from '@shared/rows/sheet';
import { type ReactNode, useState } from 'react';

function ExpressionForm({ initial, close }: { initial: string; close: CloseDialog<EditValue> }): ReactNode {
  const [text, setText] = useState(initial);
  function stage(): void {
    const expression = text.trim();
    expressionSql(expression);
    if (/^default$/i.test(expression)) close(USE_DEFAULT);
    else close(/^null$/i.test(expression) ? null : { expression });
  }
  return (
    <DialogForm submitLabel="Stage change" disabled={text.trim() === ''} onSubmit={stage} onCancel={close}>
      <TextInput
        label="Expression"
        description="The server works it out for each row when you save. It may name the row's other columns."
        placeholder="NOW(), UUID(), price * 2, DEFAULT"
        data-autofocus
        spellCheck={false}
        styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
    </DialogForm>
  );
}

/** Resolves to the value to stage, or undefined for none. */
export function askExpression(current: ShownValue): Promise<EditValue | undefined> {
  return openDialog<EditValue>({ title: 'Set to an expression', size: 520 }, (close) => (
    <ExpressionForm initial={isExpression(current) ? current.expression : ''} close={close} />
  ));
}
