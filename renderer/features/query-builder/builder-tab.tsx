import { Alert, Anchor, Breadcrumbs, Button, Text } from '@mantine/core';
import { notify } from '@renderer/base/notify';
import { matchesShortcut } from '@renderer/base/shortcuts';
import { SqlEditor } from '@renderer/panels/sql-editor';
import { Split } from '@renderer/ui/layout';
import { type TabSchema, useRelationships, WithTabSchema } from '@renderer/workspace/databases';
import { type ExplorerObject, features, type Tab, type TabProps, useTabState } from '@renderer/workspace/tabs';
import type { Point } from '@shared/diagram/geometry';
import { boxesOf, placeKey } from '@shared/query-builder/drawing';
import { withKind, withOrigin } from '@shared/query-builder/edits';
import { unjoinedTable } from '@shared/query-builder/joins';
import type { Origin, StatementKind } from '@shared/query-builder/model';
import { Scope } from '@shared/query-builder/scope';
import { DEFAULT_SQL_MODE } from '@shared/sql/quote';
import { type KeyboardEvent, type ReactNode, Suspense, useRef, useState } from 'react';
import { z } from 'zod';
import classes from './builder.module.css';
import { BuilderToolbar } from './builder-toolbar';
import { Canvas, type CanvasHandle } from './canvas';
import { Clauses, RESULT_PAGE } from './clauses';
import { levelAt } from './level';
import { useDraft } from './use-draft';

const Path = z.array(z.union([z.string(), z.number()])).readonly();
/** By the path of the query, and then by table. */
const Places = z.record(z.string(), z.record(z.string(), z.object({ x: z.number(), y: z.number() })));

export default function BuilderTab({ tab }: TabProps): ReactNode {
  return <WithTabSchema tab={tab}>{(loaded) => <Builder tab={tab} loaded={loaded} />}</WithTabSchema>;
}

function Builder({ tab, loaded }: { tab: Tab; loaded: TabSchema }): ReactNode {
  const { connectionId, database = '' } = tab;
  const { relationships } = useRelationships(loaded);
  const [mode, setMode] = useState(DEFAULT_SQL_MODE);
  const draft = useDraft(tab, loaded.schema, mode);
  const [path, setPath] = useTabState(tab, 'path', Path, []);
  const [page, setPage] = useTabState(tab, 'page', z.string(), '');
  const [allPlaces, setAllPlaces] = useTabState(tab, 'places', Places, {});
  const [request, setRequest] = useState<{ sql: string }>();
  const canvas = useRef<CanvasHandle>(null);

  const catalog = { database, schema: loaded.schema, relationships, mode };
  const level = levelAt(draft.query, path, catalog, draft.edit, (inner) => {
    setPath(inner);
    setPage('');
  });
  const here = level.trail.at(-1)?.path.join('.') ?? '';
  const places = allPlaces[here] ?? {};
  const setPlaces = (next: Record<string, Point>): void => setAllPlaces({ ...allPlaces, [here]: next });
  const frozen = draft.unread !== undefined;
  const unjoined = frozen ? undefined : unjoinedTable(level.scope);
  const remark =
    draft.problem ??
    (unjoined &&
      `Nothing joins ${unjoined}, so every pair of rows is made. Drag one of its columns on to another table's.`);

  function drop(object: ExplorerObject, at: Point): void {
    if (object.connectionId !== connectionId) {
      notify(`${object.name} is on another connection.`, 'info');
      return;
    }
    const origin: Origin = {
      kind: 'table',
      name: object.name,
      ...(object.database !== database && { database: object.database }),
    };
    const grown = new Scope(withOrigin(level.scope, origin), catalog);
    const others = boxesOf(level.scope, places).map(({ x, y }, index) => [placeKey(level.scope, index), { x, y }]);
    setPlaces({ ...Object.fromEntries(others), [placeKey(grown, grown.tables.length - 1)]: at });
    level.add(origin);
  }

  /** A text field and the grid have their own undo. */
  function onKeyDown(event: KeyboardEvent): void {
    if ((event.target as Element).closest('input:not([type=checkbox]), textarea, .monaco-editor, [aria-label=Outcome]'))
      return;
    if (matchesShortcut(event.nativeEvent, 'mod+Z')) draft.undo?.();
    else if (matchesShortcut(event.nativeEvent, 'mod+shift+Z')) draft.redo?.();
    else return;
    // The browser would also undo the last typing, in whichever field that was.
    event.preventDefault();
  }

  /** The new kind has other fields to fill in, which the last outcome would hide. */
  function changeKind(kind: StatementKind): void {
    draft.edit(withKind(draft.query, kind));
    if (page === RESULT_PAGE) setPage('');
  }

  function run(): void {
    setRequest({ sql: draft.sql });
    setPage(RESULT_PAGE);
  }

  const drawing = (
    <>
      {level.trail.length > 1 && (
        <Breadcrumbs className={classes.trail} separator="›" component="nav" aria-label="Subqueries">
          {level.trail.slice(0, -1).map((step) => (
            <Anchor key={step.path.length} component="button" size="xs" onClick={() => setPath(step.path)}>
              {step.label}
            </Anchor>
          ))}
          <Text size="xs">{level.trail.at(-1)?.label}</Text>
        </Breadcrumbs>
      )}
      <Canvas
        {...{ level, places, frozen }}
        handle={canvas}
        onPlaces={setPlaces}
        onDrop={drop}
        onEditJoins={() => setPage('Joins')}
      />
    </>
  );
  const text = (
    <>
      <SqlEditor
        label="SQL"
        placeholder="Type or paste SQL"
        wrap
        value={draft.sql}
        onChange={draft.type}
        {...{ connectionId, database, mode }}
      />
      {frozen && (
        <Alert color="yellow" radius={0} flex="none" p="xs" role="status">
          <Text size="xs">The canvas cannot show this SQL. {draft.unread} It is kept, and runs as you wrote it.</Text>
          <Button variant="default" mt={4} onClick={() => draft.edit(draft.query)}>
            Go back to the canvas's statement
          </Button>
        </Alert>
      )}
      {remark && draft.sql && (
        <Text className={classes.problem} role="status">
          {remark}
        </Text>
      )}
    </>
  );
  const Results = features.find((feature) => feature.Results)?.Results;
  const results = (
    <Suspense>{Results && <Results {...{ tab, request }} unsaved={draft.edited} onMode={setMode} />}</Suspense>
  );
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it hears keys from the controls inside it
    <div className={classes.column} onKeyDown={onKeyDown}>
      <BuilderToolbar
        {...{ tab, loaded, draft, level, canvas }}
        onRun={run}
        onKind={changeKind}
        onLayOut={() => setPlaces({})}
      />
      <Split
        name="builder"
        stacked
        firstSize="56%"
        first={<Split name="builder-sql" first={drawing} second={text} secondSize="34%" />}
        second={<Clauses {...{ level, page, frozen, results }} onPage={setPage} />}
      />
    </div>
  );
}
