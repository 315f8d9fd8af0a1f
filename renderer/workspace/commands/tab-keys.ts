const QUERY = ['query'];
const TABLE = ['table'];
const DEBUGGER = ['debugger'];
const BUILDER = ['query-builder'];
const REPORT = ['report'];
const GRID = [...QUERY, ...TABLE, ...BUILDER];

/** A tab's code loads on first use. Its keys stand here, so that the settings can list them and find conflicts before that. */
export const TAB_KEYS = {
  'editor.run': ['Run the statement or the selection', 'mod+Enter', QUERY],
  'editor.runAll': ['Run the whole script', 'mod+shift+Enter', QUERY],
  'editor.cancel': ['Cancel the statement', 'mod+.', [...QUERY, 'profiler', ...BUILDER]],
  'editor.explain': ['Explain the statement', 'mod+E', QUERY],
  'editor.profile': ['Profile the statement', 'mod+shift+E', QUERY],
  'editor.format': ['Format the SQL', 'alt+shift+F', QUERY],
  'editor.focus': ['Go to the editor', 'shift+F7', QUERY],
  'editor.history': ['Query history', 'mod+shift+H', QUERY],
  'editor.save': ['Save the file', 'mod+S', QUERY],
  'editor.saveAs': ['Save the file as…', 'mod+shift+S', QUERY],
  'query.nextPane': ['Show the next result, the messages or the plan', 'F6', QUERY],
  'builder.run': ['Run the built statement', 'mod+Enter', BUILDER],
  'builder.add': ['Add a table to the canvas', 'alt+T', BUILDER],
  'report.run': ['Run the report', 'mod+Enter', REPORT],
  'report.save': ['Save the report', 'mod+S', REPORT],
  'profiler.run': ['Execute and profile the statement', 'mod+Enter', ['profiler']],
  'table.refresh': ['Refresh the rows', 'F5', TABLE],
  'table.filter': ['Add a filter…', 'mod+F', TABLE],
  'table.back': ['Go back along a foreign key', 'mod+[', TABLE],
  'table.First page': ['First page', 'alt+Home', TABLE],
  'table.Previous page': ['Previous page', 'alt+ArrowUp', TABLE],
  'table.Next page': ['Next page', 'alt+ArrowDown', TABLE],
  'table.Last page': ['Last page', 'alt+End', TABLE],
  'rows.form': ['Show or hide the record form', 'F4', GRID],
  'rows.focus': ['Go to the grid', 'F7', GRID],
  'rows.follow': ['Follow a foreign key', 'alt+Enter', GRID],
  'rows.referring': ['Rows that point at this one…', 'alt+shift+Enter', GRID],
  'rows.expression': ['Set to an expression…', 'alt+E', GRID],
  'rows.add': ['Add row', 'mod+I', GRID],
  'rows.save': ['Review and save the staged changes…', 'mod+S', GRID],
  'rows.undo': ['Undo the last staged change', 'mod+Z', GRID],
  'rows.redo': ['Redo the staged change', 'mod+shift+Z', GRID],
  'debugger.start': ['Start debugging', 'mod+Enter', DEBUGGER],
  'debugger.stop': ['Stop the run', 'mod+.', DEBUGGER],
  'debugger.continue': ['Continue', 'F8', DEBUGGER],
  'debugger.over': ['Step over', 'F10', DEBUGGER],
  'debugger.into': ['Step into', 'F6', DEBUGGER],
  'debugger.out': ['Step out', 'shift+F6', DEBUGGER],
  'debugger.back': ['Step back', 'alt+ArrowUp', DEBUGGER],
  'debugger.back over': ['Step back over', 'alt+shift+ArrowUp', DEBUGGER],
  'debugger.reverse': ['Continue backwards', 'shift+F8', DEBUGGER],
  'debugger.breakpoint': ['Set or clear a breakpoint at this step', 'F9', DEBUGGER],
} satisfies Record<string, [title: string, shortcut: string, kinds: string[]]>;

/** The start of a tab's command. The tab may give it a more exact title. */
export function keyed(id: keyof typeof TAB_KEYS): { id: string; title: string; shortcut: string } {
  const [title, shortcut] = TAB_KEYS[id];
  return { id, title, shortcut };
}
