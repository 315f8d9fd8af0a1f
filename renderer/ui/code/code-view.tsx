import { useClipboard } from '@mantine/hooks';
import { IconCheck, IconCopy } from '@tabler/icons-react';
import { type ReactNode, useMemo } from 'react';
import { IconButton } from '../layout';
import classes from './code-view.module.css';
import { highlight, type Language } from './highlight';

/** Laying out more would stall the window. Copying still takes all of it. */
const LONGEST_SHOWN = 200_000;

interface CodeViewProps {
  code: string;
  language?: Language;
  /** What a screen reader calls it. */
  label?: string;
  maxHeight?: number | string;
  /** Fill the pane, without a border. */
  fill?: boolean;
  wrap?: boolean;
}

/** Read-only code with a copy button. It needs no editor, so it costs nothing to load. */
export function CodeView({
  code,
  language = 'sql',
  label = language.toUpperCase(),
  maxHeight,
  fill,
  wrap,
}: CodeViewProps): ReactNode {
  const clipboard = useClipboard();
  const coloured = useMemo(
    () =>
      highlight(code.slice(0, LONGEST_SHOWN), language).map(({ text, kind }, index) =>
        kind ? (
          <span key={index} className={classes[kind]}>
            {text}
          </span>
        ) : (
          text
        ),
      ),
    [code, language],
  );
  return (
    <section className={classes.frame} data-fill={fill || undefined} aria-label={label}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard */}
      <pre className={classes.code} style={{ maxHeight }} data-wrap={wrap || undefined} tabIndex={0}>
        {coloured}
        {code.length > LONGEST_SHOWN && (
          <span
            className={classes.comment}
          >{`\n… and ${(code.length - LONGEST_SHOWN).toLocaleString('en')} more characters. Copy takes all of it.`}</span>
        )}
      </pre>
      <IconButton
        className={classes.copy}
        size="sm"
        variant="default"
        label="Copy"
        icon={clipboard.copied ? IconCheck : IconCopy}
        onClick={() => clipboard.copy(code)}
      />
    </section>
  );
}
