import { NativeSelect } from '@mantine/core';
import { TextField } from '@renderer/ui/fields';
import { Toolbar, ToolbarField } from '@renderer/ui/layout';
import { ReportParameter, withValue } from '@shared/reports/report';
import { Fragment, type ReactNode } from 'react';

const TYPES = { text: 'Text', number: 'Number', date: 'Date', null: 'NULL' };

interface ParameterBarProps {
  parameters: ReportParameter[];
  onChange(parameter: ReportParameter): void;
  onRun(): void;
}

export function ParameterBar({ parameters, onChange, onRun }: ParameterBarProps): ReactNode {
  if (parameters.length === 0) return null;
  return (
    <Toolbar>
      {parameters.map((parameter) => (
        <Fragment key={parameter.name}>
          <ToolbarField label={`:${parameter.name}`}>
            <TextField
              w={170}
              mr={-10}
              value={parameter.value}
              disabled={parameter.type === 'null'}
              placeholder={parameter.type === 'date' ? '2025-01-31 or today-30' : undefined}
              onChange={(value) => onChange(withValue(parameter, value))}
              onKeyDown={({ key }) => key === 'Enter' && onRun()}
            />
          </ToolbarField>
          <NativeSelect
            aria-label={`Type of ${parameter.name}`}
            mr="sm"
            value={parameter.type}
            data={Object.entries(TYPES).map(([value, label]) => ({ value, label }))}
            onChange={({ target }) => onChange(ReportParameter.parse({ ...parameter, type: target.value }))}
          />
        </Fragment>
      ))}
    </Toolbar>
  );
}
