import { Checkbox, Code, PasswordInput, Text, TextInput } from '@mantine/core';
import { type CloseDialog, confirm, confirmOrElse, DialogForm, openDialog } from '@renderer/ui/dialogs';
import type { HostKeyQuestion, Question, SecretAnswer, SecretQuestion } from '@shared/contract/question';
import { type ReactNode, useState } from 'react';

/** Puts a question from the main process to the user. */
export function askInWindow(question: Question): Promise<unknown> {
  if (question.kind === 'confirm')
    return question.alternativeLabel ? confirmOrElse(question, question.alternativeLabel) : confirm(question);
  if (question.kind === 'host-key') return askHostKey(question);
  return openDialog<SecretAnswer>({ title: question.title, size: 'sm' }, (close) => (
    <SecretForm question={question} close={close} />
  ));
}

function askHostKey({ host, keyType, fingerprint }: HostKeyQuestion): Promise<boolean> {
  const message = (
    <>
      <Text>
        This is the first contact with <b>{host}</b>. Its {keyType} key has this fingerprint:
      </Text>
      <Code block>{fingerprint}</Code>
      <Text c="dimmed">
        Compare it with what the server's administrator gives you. Once trusted, a different key will be refused.
      </Text>
    </>
  );
  return confirm({ title: 'Trust this SSH host?', message, confirmLabel: 'Trust and connect', cautious: true });
}

function SecretForm({ question, close }: { question: SecretQuestion; close: CloseDialog<SecretAnswer> }): ReactNode {
  const [values, setValues] = useState(question.prompts.map(() => ''));
  const [save, setSave] = useState(false);
  return (
    <DialogForm submitLabel="Continue" onSubmit={() => close({ values, save })} onCancel={close}>
      {question.message && <Text style={{ whiteSpace: 'pre-wrap' }}>{question.message}</Text>}
      {question.prompts.map(({ label, echo }, index) => {
        const Field = echo ? TextInput : PasswordInput;
        return (
          <Field
            key={index}
            label={label}
            value={values[index]}
            autoComplete="off"
            data-autofocus={index === 0 || undefined}
            onChange={({ target }) => setValues(values.with(index, target.value))}
          />
        );
      })}
      {question.offerSave && (
        <Checkbox
          label="Remember it in the system's secret store"
          checked={save}
          onChange={({ target }) => setSave(target.checked)}
        />
      )}
    </DialogForm>
  );
}
