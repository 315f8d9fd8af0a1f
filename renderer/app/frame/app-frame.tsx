import { MantineProvider } from '@mantine/core';
import { useColorScheme } from '@mantine/hooks';
import { Notifications } from '@mantine/notifications';
import { queryClient, usePreferenceValues } from '@renderer/host';
import { DialogHost, useHasOpenDialog } from '@renderer/ui/dialogs';
import { ErrorBoundary, Split } from '@renderer/ui/layout';
import { features } from '@renderer/workspace/tabs';
import { QueryClientProvider } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { cssVariables, theme } from '../theme';
import classes from './frame.module.css';
import { Palette } from './palette';
import { Rail } from './rail';
import { Banners, StatusBar } from './status-bar';
import { TabStrip } from './tab-strip';
import { TabViews } from './tab-views';

function Toasts(): ReactNode {
  return <Notifications position="bottom-right" limit={4} data-over-dialog={useHasOpenDialog() || undefined} />;
}

export function AppFrame(): ReactNode {
  const system = useColorScheme('light', { getInitialValueInEffect: false });
  const chosen = usePreferenceValues((values) => values.theme);
  const explorerHidden = usePreferenceValues((values) => values.explorerHidden === true);

  const sidebar = (
    <nav className={classes.sidebar} aria-label="Explorer">
      <ErrorBoundary>{features.map(({ Sidebar }, index) => Sidebar && <Sidebar key={index} />)}</ErrorBoundary>
    </nav>
  );
  const main = (
    <main className={classes.main}>
      <TabStrip />
      <Banners />
      <TabViews />
    </main>
  );
  return (
    <MantineProvider
      theme={theme}
      cssVariablesResolver={cssVariables}
      forceColorScheme={chosen === 'light' || chosen === 'dark' ? chosen : system}
    >
      <QueryClientProvider client={queryClient}>
        <div className={classes.frame}>
          <div className={classes.body}>
            <Rail />
            <Split name="explorer" first={explorerHidden ? null : sidebar} firstSize={236} second={main} />
          </div>
          <StatusBar />
        </div>
        {features.map(({ Overlay }, index) => Overlay && <Overlay key={index} />)}
        <Palette />
        <DialogHost />
        <Toasts />
      </QueryClientProvider>
    </MantineProvider>
  );
}
