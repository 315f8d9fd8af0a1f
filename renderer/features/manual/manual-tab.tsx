import { type TabProps, updateTab } from '@renderer/workspace/tabs';
import { CONTENTS } from '@shared/base/manual';
import type { ReactNode } from 'react';
import { z } from 'zod';
import { Reader } from './reader';

const Address = z.string().catch(CONTENTS);

export default function ManualTab({ tab }: TabProps): ReactNode {
  return (
    <Reader
      address={Address.parse(tab.params.address)}
      onGo={(address) => updateTab(tab.id, { params: { address } })}
    />
  );
}
