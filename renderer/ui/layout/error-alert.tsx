import { Alert, type AlertProps, Button, Text } from '@mantine/core';
import { ManualLink } from '@renderer/base/manual-link';
import { toErrorInfo } from '@shared/base/error';
import { IconAlertCircle } from '@tabler/icons-react';
import type { ReactNode } from 'react';

interface ErrorAlertProps extends AlertProps {
  /** Anything thrown, or an `ErrorInfo`. With none, nothing is drawn. */
  error: unknown;
  onRetry?(): unknown;
}

/** What happened, where, and what to try. */
export function ErrorAlert({ error, onRetry, children, ...rest }: ErrorAlertProps): ReactNode {
  if (!error) return null;
  const { code, message, hint, line, column } = toErrorInfo(error);
  const place =
    line !== undefined && !/\bline \d/i.test(message) ? `Line ${line}${column ? `, column ${column}` : ''}: ` : '';
  return (
    <Alert color="red" icon={<IconAlertCircle size={18} />} flex="none" {...rest}>
      <Text style={{ whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }} fw={500}>
        {place}
        {message}
      </Text>
      {hint && <Text style={{ overflowWrap: 'anywhere' }}>{hint}</Text>}
      <ManualLink code={code} />
      {children}
      {onRetry && (
        <Button mt="xs" variant="default" size="compact-sm" onClick={() => onRetry()}>
          Try again
        </Button>
      )}
    </Alert>
  );
}
