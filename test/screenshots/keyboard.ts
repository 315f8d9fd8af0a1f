import type { Page } from '@playwright/test';

const MOST_STOPS = 250;

/** Runs in the page. `step` notes where Tab has landed, and tells whether that is somewhere new. */
function watchFocus() {
  const scope = [...document.querySelectorAll('[role=dialog]')].at(-1) ?? document.querySelector('main')!;
  // The editor uses Tab itself, and has keys of its own to leave by.
  const OWN_KEYS = '.monaco-editor';
  const controls = () =>
    [...scope.querySelectorAll<HTMLElement>('a[href], button, input, select, textarea, [tabindex]')].filter(
      (each) => each.tabIndex >= 0 && !each.matches(':disabled') && each.checkVisibility({ visibilityProperty: true }),
    );
  const look = (control: Element) =>
    [
      control,
      control.nextElementSibling,
      control.firstElementChild,
      control.querySelector('[aria-selected=true]'),
      document.getElementById(control.getAttribute('aria-activedescendant') ?? ''),
      control.parentElement,
      control.parentElement?.parentElement,
    ]
      .map((each) => each && getComputedStyle(each))
      .map((style) => style && [style.outline, style.boxShadow, style.borderColor, style.backgroundColor].join())
      .join();
  const describe = (control: Element) =>
    `${control.localName} "${control.getAttribute('aria-label') ?? control.textContent?.slice(0, 40)}"`;
  const still = document.head.appendChild(document.createElement('style'));
  still.textContent = '* { transition: none !important }';
  const wanted = controls().filter((each) => !each.closest(OWN_KEYS) && !each.matches('[type=radio]:not(:checked)'));
  const focusedLooks = new Map<Element, string>();
  wanted[0]?.focus();

  function step(): boolean {
    const owner = document.activeElement?.closest(OWN_KEYS);
    if (owner) {
      const after = wanted.find((each) => owner.compareDocumentPosition(each) & Node.DOCUMENT_POSITION_FOLLOWING);
      if (!after) return false;
      after.focus();
    }
    const control = document.activeElement;
    if (!control || !scope.contains(control) || focusedLooks.has(control)) return false;
    focusedLooks.set(control, look(control));
    return true;
  }

  function faults(): string[] {
    (document.activeElement as HTMLElement | null)?.blur();
    const found = wanted.flatMap((control) => {
      if (!controls().includes(control)) return [];
      if (!focusedLooks.has(control)) return [`Tab does not reach ${describe(control)}`];
      // A slider shows the focus on its thumb, whose style a script cannot read.
      if (control.matches('[type=range]')) return [];
      return focusedLooks.get(control) === look(control) ? [`No focus shows on ${describe(control)}`] : [];
    });
    still.remove();
    return [...new Set(found)];
  }
  return { step, faults };
}

/** The controls of the dialog or tab in front that Tab misses, or that look no different with the focus. */
export async function keyboardFaults(page: Page): Promise<string[]> {
  // After a key, a focus that is set by script shows as the keyboard's does.
  await page.keyboard.press('Shift');
  const watcher = await page.evaluateHandle(watchFocus);
  for (let stop = 0; stop < MOST_STOPS && (await watcher.evaluate(({ step }) => step())); stop++) {
    await page.keyboard.press('Tab');
  }
  return watcher.evaluate(({ faults }) => faults());
}
