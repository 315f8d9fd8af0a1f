import { setPreference, usePreferenceValues } from '@renderer/host';
import { type ReactNode, useState } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import classes from './layout.module.css';

interface SplitProps {
  /** The sizes are remembered under this name. */
  name: string;
  /** One above the other, instead of side by side. */
  stacked?: boolean;
  /** A pane that is `null` is left out, and the other stays mounted. Each pane is a flex column. */
  first: ReactNode;
  second: ReactNode;
  /** The starting size of one pane: pixels, which it keeps when the window is resized, or text such as `'40%'`. */
  firstSize?: number | string;
  secondSize?: number | string;
}

export function Split({ name, stacked, first, second, firstSize, secondSize }: SplitProps): ReactNode {
  const key = `split.${name}`;
  const [stored] = useState(() => usePreferenceValues.getState()[key] as Record<string, number> | undefined);
  const both = Boolean(first && second);
  const pane = (id: string, content: ReactNode, size?: number | string): ReactNode =>
    content ? (
      <Panel
        id={`${name}-${id}`}
        className={classes.pane}
        defaultSize={size}
        groupResizeBehavior={typeof size === 'number' ? 'preserve-pixel-size' : undefined}
        minSize={stacked ? 60 : 160}
        style={{ overflow: 'hidden' }}
      >
        {content}
      </Panel>
    ) : null;
  return (
    <Group
      className={classes.split}
      orientation={stacked ? 'vertical' : 'horizontal'}
      defaultLayout={both ? stored : undefined}
      onLayoutChanged={(layout, { isUserInteraction }) => isUserInteraction && setPreference(key, layout)}
    >
      {pane('first', first, firstSize)}
      {both && <Separator className={classes.separator} aria-label="Resize" />}
      {pane('second', second, secondSize)}
    </Group>
  );
}
