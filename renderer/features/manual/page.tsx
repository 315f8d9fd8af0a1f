import { CodeView } from '@renderer/ui/code';
import { resolveLink, splitAddress } from '@shared/base/manual';
import { type ComponentProps, createContext, type ReactElement, type ReactNode, useContext } from 'react';
import Markdown from 'react-markdown';
import remarkGfm from 'remark-gfm';
import { IMAGES, PAGES } from './files';
import classes from './manual.module.css';

interface Place {
  path: string;
  onGo(address: string): void;
}

const PlaceContext = createContext<Place>({ path: '', onGo: () => undefined });

/** The window never navigates, so a link that leaves the manual is shown as text. */
function Link({ href = '', children }: ComponentProps<'a'>): ReactNode {
  const { path, onGo } = useContext(PlaceContext);
  const address = resolveLink(path, href);
  if (!address)
    return children === href ? (
      href
    ) : (
      <>
        {children} ({href})
      </>
    );
  if (!PAGES.has(splitAddress(address).path)) return children;
  return (
    <a
      href={`#${address}`}
      onClick={(event) => {
        event.preventDefault();
        onGo(address);
      }}
    >
      {children}
    </a>
  );
}

/** Its size is given so that a heading below it stays in view while it loads. */
function Screenshot({ src = '', alt }: ComponentProps<'img'>): ReactNode {
  const { path } = useContext(PlaceContext);
  return <img src={IMAGES.get(resolveLink(path, src) ?? '')} alt={alt} width={1280} height={720} />;
}

function CodeBlock({ children }: ComponentProps<'pre'>): ReactNode {
  const { className, children: code = '' } = (children as ReactElement<{ className?: string; children?: string }>)
    .props;
  const language = (['sql', 'php'] as const).find((name) => className === `language-${name}`) ?? 'text';
  return <CodeView code={code.trimEnd()} language={language} label="Example" />;
}

const COMPONENTS = { a: Link, img: Screenshot, pre: CodeBlock };

export function Page({ markdown, ...place }: Place & { markdown: string }): ReactNode {
  return (
    <PlaceContext value={place}>
      <div className={classes.page}>
        <Markdown remarkPlugins={[remarkGfm]} components={COMPONENTS} skipHtml>
          {markdown}
        </Markdown>
      </div>
    </PlaceContext>
  );
}
