import { Checkbox } from '@mantine/core';
import { TextField } from '@renderer/ui/fields';
import { EmptyState } from '@renderer/ui/layout';
import type { Check } from '@shared/schema/model';
import { withTable } from '@shared/schema-edit/draft';
import { editCheck } from '@shared/schema-edit/keys';
import { errorIn } from '@shared/schema-edit/problem';
import { has } from '@shared/sql/capabilities';
import { IconShieldCheck } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import classes from '../designer.module.css';
import { Card, type PageProps } from '../fields';
import { ExpressionField } from './expression-field';

export function ChecksPage({ entry: { table }, schema, problems, edit }: PageProps): ReactNode {
  if (table.checks.length === 0) {
    return (
      <EmptyState icon={IconShieldCheck} title="No checks">
        A check is a condition that every row must meet, such as price &gt;= 0.
      </EmptyState>
    );
  }
  return (
    <div className={classes.cards}>
      {table.checks.map((check, at) => {
        const findings = problems.filter((problem) => problem.at === at);
        const set = (patch: Partial<Check>): void =>
          edit((each) => editCheck(each, at, patch), `check${at}.${Object.keys(patch)}`);
        return (
          <Card
            key={at}
            label={`check ${check.name}`}
            onRemove={() => edit((each) => withTable(each, { checks: table.checks.toSpliced(at, 1) }))}
          >
            <ExpressionField
              label="Condition"
              data-first-field
              placeholder="For example: price >= 0"
              value={check.expression}
              error={errorIn(findings, 'expression')}
              onChange={(expression) => set({ expression })}
            />
            <TextField
              label="Name"
              value={check.name}
              error={errorIn(findings, 'name')}
              onChange={(name) => set({ name })}
            />
            {has(schema.vendor, 'unenforcedChecks') && (
              <Checkbox
                label="Enforced"
                checked={!check.notEnforced}
                onChange={({ target }) => set({ notEnforced: !target.checked || undefined })}
              />
            )}
          </Card>
        );
      })}
    </div>
  );
}
