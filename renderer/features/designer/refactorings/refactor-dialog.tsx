import { openDialog } from '@renderer/ui/dialogs';
import type { ComponentType } from 'react';
import { FillForm, MemberForm, RenameForm, RetypeForm } from './column-forms';
import { ConvertForm } from './convert-form';
import type { FormProps, RefactorContext, Refactored } from './refactor-form';
import { REFACTORINGS, type RefactorKind } from './refactor-kinds';
import { StepForm } from './step-form';

const FORMS: Record<RefactorKind, ComponentType<FormProps>> = {
  rename: RenameForm,
  retype: RetypeForm,
  member: MemberForm,
  convert: ConvertForm,
  fill: FillForm,
  step: StepForm,
};

export function openRefactorDialog(kind: RefactorKind, context: RefactorContext): Promise<Refactored | undefined> {
  const Form = FORMS[kind];
  return openDialog<Refactored>({ title: REFACTORINGS[kind].replace('…', ''), size: 1040 }, (close) => (
    <Form {...context} close={close} />
  ));
}
