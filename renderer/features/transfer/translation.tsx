import { Checkbox } from '@mantine/core';
import { useConnection } from '@renderer/workspace/databases';
import { type Flavor, isLike, parseFlavor, VENDOR_NAMES } from '@shared/sql/flavor';
import type { ReactNode } from 'react';

/** Known once it is connected. */
export function useFlavor(connectionId: string | undefined): Flavor | undefined {
  const version = useConnection(connectionId)?.serverVersion;
  return version ? parseFlavor(version) : undefined;
}

/** "MySQL to MariaDB", when the two differ. */
export function crossing(from: Flavor | undefined, to: Flavor | undefined): string | undefined {
  return from && to && !isLike(from, to.vendor)
    ? `${VENDOR_NAMES[from.vendor]} to ${VENDOR_NAMES[to.vendor]}`
    : undefined;
}

interface TranslateProps {
  between: string;
  checked: boolean;
  onChange(changes: { translate: boolean }): void;
}

export function Translate({ between, checked, onChange }: TranslateProps): ReactNode {
  return (
    <Checkbox
      label={`Translate from ${between}`}
      description="Collations, JSON, check names and the like. Each mapping is listed before it runs."
      checked={checked}
      onChange={({ target }) => onChange({ translate: target.checked })}
    />
  );
}
