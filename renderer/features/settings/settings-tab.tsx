import { Box, SegmentedControl } from '@mantine/core';
import { Toolbar } from '@renderer/ui/layout';
import { type TabProps, updateTab } from '@renderer/workspace/tabs';
import type { ReactNode } from 'react';
import { z } from 'zod';
import { GeneralPage } from './general-page';
import { KeysPage } from './keys-page';
import { ProgramsPage } from './programs-page';
import { SnippetsPage } from './snippets-page';

const PAGES = { General: GeneralPage, Keys: KeysPage, Snippets: SnippetsPage, Programs: ProgramsPage };
const PageName = z.enum(['General', 'Keys', 'Snippets', 'Programs']);

export default function SettingsTab({ tab }: TabProps): ReactNode {
  const name = PageName.catch('General').parse(tab.params.page);
  const Page = PAGES[name];
  return (
    <>
      <Toolbar>
        <SegmentedControl
          aria-label="Page of the settings"
          data={PageName.options}
          value={name}
          onChange={(page) => updateTab(tab.id, { params: { page } })}
        />
      </Toolbar>
      <Box flex={1} mih={0} p="lg" style={{ overflowY: 'auto' }}>
        <Page />
      </Box>
    </>
  );
}
