import { Button } from '@mantine/core';
import { EmptyState, Toolbar } from '@renderer/ui/layout';
import { CONTENTS, headingId, splitAddress } from '@shared/base/manual';
import { IconArrowLeft, IconList } from '@tabler/icons-react';
import { type ReactNode, useLayoutEffect, useRef, useState } from 'react';
import { PAGES } from './files';
import classes from './manual.module.css';
import { Page } from './page';

export function Reader({ address, onGo }: { address: string; onGo(address: string): void }): ReactNode {
  const [earlier, setEarlier] = useState<string[]>([]);
  const scroller = useRef<HTMLElement>(null);
  const { path } = splitAddress(address);
  const markdown = PAGES.get(path);

  function scrollTo(place: string): void {
    const { heading } = splitAddress(place);
    const headings = [...(scroller.current?.querySelectorAll('h2, h3, h4') ?? [])];
    scroller.current?.scrollTo(0, 0);
    headings.find(({ textContent }) => headingId(textContent ?? '') === heading)?.scrollIntoView();
    // The link that had the focus is gone, and the arrow keys should scroll the new page.
    scroller.current?.focus({ preventScroll: true });
  }
  // biome-ignore lint/correctness/useExhaustiveDependencies: scrollTo reads only a ref
  useLayoutEffect(() => scrollTo(address), [address]);

  function go(to: string): void {
    if (to === address) {
      scrollTo(to);
      return;
    }
    setEarlier([...earlier, address]);
    onGo(to);
  }

  function goBack(): void {
    setEarlier(earlier.slice(0, -1));
    onGo(earlier.at(-1) ?? address);
  }

  return (
    <>
      <Toolbar>
        <Button
          variant="default"
          leftSection={<IconArrowLeft size={15} />}
          disabled={earlier.length === 0}
          onClick={goBack}
        >
          Back
        </Button>
        <Button variant="default" leftSection={<IconList size={15} />} onClick={() => go(CONTENTS)}>
          Contents
        </Button>
      </Toolbar>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard */}
      <article ref={scroller} className={classes.scroller} tabIndex={0} aria-label="Page of the manual">
        {markdown === undefined ? (
          <EmptyState title="The manual has no such page">Choose Contents to see its pages.</EmptyState>
        ) : (
          <Page path={path} markdown={markdown} onGo={go} />
        )}
      </article>
    </>
  );
}
