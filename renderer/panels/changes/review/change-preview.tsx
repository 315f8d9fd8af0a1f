import { SegmentedControl, Select } from '@mantine/core';
import { usePreference } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { EmptyState, ErrorAlert, Toolbar } from '@renderer/ui/layout';
import { writeMigration } from '@shared/codegen/migrations/write';
import type { Plan } from '@shared/schema/model';
import { ResolvedPlan } from '@shared/schema/plan';
import { IconFileCode } from '@tabler/icons-react';
import { type ReactNode, useDeferredValue, useMemo, useState } from 'react';
import { z } from 'zod';
import classes from '../changes.module.css';
import { usePreferredFormat } from '../preferences';
import { tryTo } from '../try-to';
import { FilePreview, FORMAT_CHOICES } from './file-preview';
import { markedSql } from './plan-sql';

const View = z.enum(['sql', 'migration']);

/** The SQL of a plan, or its migration file, following every edit. */
export function ChangePreview({ plan: latest }: { plan: Plan }): ReactNode {
  const plan = useDeferredValue(latest);
  const [view, setView] = usePreference('changePreview', View, 'sql');
  const [format, setFormat] = usePreferredFormat();
  const [now] = useState(() => new Date());

  const { value: content, error } = useMemo(
    () =>
      tryTo(() => {
        const changes = ResolvedPlan.of(plan).changes;
        if (changes.length === 0) {
          return (
            <EmptyState icon={IconFileCode} title="No changes yet">
              The SQL and the migration file appear here as you make them.
            </EmptyState>
          );
        }
        if (view === 'sql') return <CodeView code={markedSql(plan, changes)} fill wrap />;
        return <FilePreview migrations={writeMigration({ plan, settings: { format }, now }).migrations} />;
      }),
    [plan, view, format, now],
  );

  return (
    <div className={classes.pane}>
      <Toolbar
        end={
          view === 'migration' && (
            <Select
              aria-label="Migration format"
              w={150}
              data={FORMAT_CHOICES}
              value={format}
              onChange={(value) => value && setFormat(value)}
            />
          )
        }
      >
        <SegmentedControl
          aria-label="Preview"
          value={view}
          onChange={(value) => setView(View.parse(value))}
          data={[
            { value: 'sql', label: 'SQL' },
            { value: 'migration', label: 'Migration' },
          ]}
        />
      </Toolbar>
      <ErrorAlert error={error} m="sm" />
      {content}
    </div>
  );
}
