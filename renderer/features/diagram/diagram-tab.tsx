import { Button } from '@mantine/core';
import { notify } from '@renderer/base/notify';
import type { Camera } from '@renderer/panels/diagram';
import { ExportMenu } from '@renderer/panels/documents';
import { confirm } from '@renderer/ui/dialogs';
import { ErrorAlert, Loading, Split, Toolbar } from '@renderer/ui/layout';
import { CommandIcons, type IconCommand, useTabCommands } from '@renderer/workspace/commands';
import {
  design,
  NoTables,
  type SourceRelationships,
  sourceName,
  type TabSchema,
  type TabSource,
  tabOn,
  useRelationships,
  WithTabSchema,
} from '@renderer/workspace/databases';
import { openTab, type Tab, type TabCommand, type TabProps, updateTab, useTabState } from '@renderer/workspace/tabs';
import { extentOf, type Hit, routesOf } from '@shared/diagram/geometry';
import { primaryColumnsOf, type Relationship } from '@shared/relations/relationships';
import {
  IconBrandPhp,
  IconFocusCentered,
  IconLayoutGrid,
  IconMaximize,
  IconRefresh,
  IconSitemap,
  IconZoomIn,
  IconZoomOut,
} from '@tabler/icons-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { z } from 'zod';
import { Canvas } from './canvas';
import { EXPORT_FORMATS, exportAs } from './exports';
import { SidePanel } from './side-panel';
import { TableSearch } from './table-search';
import { useArrangement } from './use-arrangement';

/** With more tables than this, the diagram starts with the whole width of the tab. */
const FEW_TABLES = 12;

type Ends = Pick<Relationship, 'child' | 'columns' | 'parent' | 'parentColumns'>;

function declare(source: TabSource, { child, columns, parent, parentColumns }: Ends): void {
  design(source, child, { columns, referencedTable: parent, referencedColumns: parentColumns });
}

/** A drag from an auto-increment key can only mean the other way round. A drop on a heading means the primary key. */
function endsOf(from: Hit, to: Hit): Ends | undefined {
  const backwards = from.box.table.columns.some(({ name, autoIncrement }) => name === from.column && autoIncrement);
  const [child, parent] = backwards && to.column !== undefined ? [to, from] : [from, to];
  const parentColumn = parent.column ?? primaryColumnsOf(parent.box.table)[0];
  if (child.column === undefined || parentColumn === undefined) return undefined;
  return {
    child: child.box.table.name,
    columns: [child.column],
    parent: parent.box.table.name,
    parentColumns: [parentColumn],
  };
}

export default function DiagramTab({ tab }: TabProps): ReactNode {
  return <WithTabSchema tab={tab}>{(loaded) => <WithNotes tab={tab} loaded={loaded} />}</WithTabSchema>;
}

function WithNotes({ tab, loaded }: { tab: Tab; loaded: TabSchema }): ReactNode {
  const related = useRelationships(loaded);
  if (loaded.schema.tables.length === 0) return <NoTables source={loaded.source} icon={IconSitemap} />;
  if (related.notes) return <Diagram tab={tab} loaded={loaded} related={related} />;
  return related.error ? <ErrorAlert error={related.error} m="sm" /> : <Loading />;
}

function Diagram({ tab, loaded, related }: { tab: Tab; loaded: TabSchema; related: SourceRelationships }): ReactNode {
  const { source, schema, reload } = loaded;
  const { relationships, updateNotes, notes } = related;
  const dismissed = notes?.dismissed ?? [];
  const focus = schema.tables.find(({ name }) => name === tab.params.focus)?.name;
  const setFocus = (table?: string): void => updateTab(tab.id, { params: { ...tab.params, focus: table } });
  const { all, shown, move, reset, layouts } = useArrangement(schema, related, focus);
  const [selected, setSelected] = useState(focus);
  const [listing, setListing] = useTabState(tab, 'listing', z.boolean(), schema.tables.length <= FEW_TABLES);
  const camera = useRef<Camera>(null);
  const search = useRef<HTMLInputElement>(null);
  const fitAll = (): void => camera.current?.fit(extentOf(shown, routesOf(shown, relationships)));

  useEffect(() => setSelected((now) => focus ?? now), [focus]);

  function reveal(table: string): void {
    setSelected(table);
    const box = shown.find((each) => each.table.name === table);
    if (box) camera.current?.fit(box);
    else setFocus(table);
  }

  function link(from: Hit, to: Hit): void {
    const ends = endsOf(from, to);
    if (ends) declare(source, ends);
    else notify(`${to.box.table.name} has no primary key. Drop on the column to point at.`, 'info');
  }

  async function layOutAgain(): Promise<void> {
    const question = {
      title: 'Lay out again?',
      message: 'The positions that you gave to tables are forgotten.',
      confirmLabel: 'Lay out',
    };
    if (focus || !notes?.positions.length || (await confirm(question))) reset();
  }

  const tools: IconCommand[] = [
    { id: 'diagram.zoomOut', title: 'Zoom out', icon: IconZoomOut, run: () => camera.current?.zoomBy(0.8) },
    { id: 'diagram.zoomIn', title: 'Zoom in', icon: IconZoomIn, run: () => camera.current?.zoomBy(1.25) },
    { id: 'diagram.fit', title: 'Fit to the window', icon: IconMaximize, run: fitAll },
    { id: 'diagram.layOut', title: 'Lay out again', icon: IconLayoutGrid, run: layOutAgain },
    { id: 'diagram.reload', title: `Read ${sourceName(source)} again`, icon: IconRefresh, run: reload },
    {
      id: 'diagram.models',
      title: 'Generate models from these tables',
      icon: IconBrandPhp,
      run: () => openTab({ kind: 'models', title: `Models of ${sourceName(source)}`, ...tabOn(source, {}, '') }),
    },
  ];
  const toggleFocus: TabCommand = {
    id: 'diagram.focus',
    title: focus ? 'Show all tables' : 'Focus on neighbours',
    disabled: !focus && !selected,
    run: () => setFocus(focus ? undefined : selected),
  };
  const inferred = relationships.filter((relationship) => relationship.inferred).length;
  const toggleList: TabCommand = {
    id: 'diagram.relationships',
    title: listing ? 'Hide the list of relationships' : 'List the relationships',
    run: () => setListing(!listing),
  };
  const exports = EXPORT_FORMATS.map((format) => ({
    id: `diagram.export.${format.id ?? format.extension}`,
    title: `${format.title}…`,
    run: () => exportAs(format, { name: sourceName(source), schema, relationships, shown, all }),
  }));
  const find = {
    id: 'diagram.find',
    title: 'Find a table in the diagram',
    shortcut: 'mod+F',
    run: () => search.current?.focus(),
  };
  useTabCommands(tab, [find, toggleFocus, toggleList, ...tools, ...exports]);

  return (
    <>
      <Toolbar
        end={
          <>
            <Button variant={listing ? 'light' : 'default'} aria-pressed={listing} onClick={toggleList.run}>
              Relationships{!listing && inferred > 0 && ` (${inferred} inferred)`}
            </Button>
            <ExportMenu commands={exports} />
          </>
        }
      >
        <TableSearch ref={search} schema={schema} onFound={reveal} />
        <Button
          variant={focus ? 'light' : 'default'}
          leftSection={<IconFocusCentered size={14} />}
          disabled={toggleFocus.disabled}
          onClick={toggleFocus.run}
        >
          {toggleFocus.title}
        </Button>
        <CommandIcons commands={tools} />
      </Toolbar>
      <Split
        name="diagram"
        secondSize={230}
        first={
          <Canvas
            boxes={shown}
            relationships={relationships}
            camera={camera}
            arrangement={JSON.stringify([focus, layouts])}
            selected={selected}
            onSelect={setSelected}
            onOpen={(table) => design(source, table)}
            onMove={move}
            onLink={link}
          />
        }
        second={
          listing && (
            <SidePanel
              table={schema.tables.find(({ name }) => name === selected)}
              relationships={relationships}
              dismissedCount={dismissed.length}
              onReveal={reveal}
              onDesign={(table) => design(source, table)}
              onDeclare={(relationship) => declare(source, relationship)}
              onDismiss={({ id }) => updateNotes({ dismissed: [...dismissed, id] })}
              onRestore={() => updateNotes({ dismissed: [] })}
            />
          )
        }
      />
    </>
  );
}
