import { pngInBase64, printPage, saveDocument, savePageAsPdf } from '@renderer/panels/documents';
import { writeHtml } from '@shared/codegen/dictionary/html';
import { writeMarkdown } from '@shared/codegen/dictionary/markdown';
import { outlineOf } from '@shared/codegen/dictionary/outline';
import type { Box } from '@shared/diagram/geometry';
import { writeMermaid } from '@shared/diagram/mermaid';
import { drawingPage } from '@shared/diagram/page';
import { drawDiagram } from '@shared/diagram/svg';
import type { Relationship } from '@shared/relations/relationships';
import type { Schema } from '@shared/schema/model';

export interface Exported {
  name: string;
  schema: Schema;
  relationships: readonly Relationship[];
  /** What the window shows, which may be one table's neighbours. */
  shown: readonly Box[];
  all: readonly Box[];
}

export interface ExportFormat {
  title: string;
  /** Of its command, where the extension does not tell it from the others. */
  id?: string;
  /** Without one it is printed. */
  extension?: string;
  write(exported: Exported): string | Promise<string>;
}

function mermaidOf(boxes: readonly Box[], relationships: readonly Relationship[]): string {
  return writeMermaid(
    boxes.map(({ table }) => table),
    relationships,
  );
}

function diagramPage({ name, shown, relationships }: Exported): string {
  return drawingPage(name, drawDiagram(shown, relationships));
}

function dictionaryPage({ name, schema, relationships, all }: Exported): string {
  return writeHtml(outlineOf(name, schema, relationships), drawDiagram(all, relationships).svg);
}

export const EXPORT_FORMATS: readonly ExportFormat[] = [
  {
    title: 'Diagram as SVG',
    extension: 'svg',
    write: ({ shown, relationships }) => drawDiagram(shown, relationships).svg,
  },
  {
    title: 'Diagram as PNG',
    extension: 'png',
    write: ({ shown, relationships }) => pngInBase64(drawDiagram(shown, relationships)),
  },
  { title: 'Diagram as PDF', extension: 'pdf', write: diagramPage },
  {
    title: 'Diagram as Mermaid',
    extension: 'mmd',
    write: ({ shown, relationships }) => mermaidOf(shown, relationships),
  },
  {
    title: 'Data dictionary as Markdown',
    extension: 'md',
    write: ({ name, schema, relationships, all }) =>
      writeMarkdown(outlineOf(name, schema, relationships), mermaidOf(all, relationships)),
  },
  { title: 'Data dictionary as HTML', extension: 'html', write: dictionaryPage },
  { title: 'Data dictionary as PDF', id: 'dictionaryPdf', extension: 'pdf', write: dictionaryPage },
  { title: 'Print the diagram', id: 'print', write: diagramPage },
  { title: 'Print the data dictionary', id: 'printDictionary', write: dictionaryPage },
];

export async function exportAs({ title, extension, write }: ExportFormat, exported: Exported): Promise<void> {
  const name = exported.name.replace(/\.sql$/i, '');
  if (extension === undefined) await printPage(await write(exported));
  else if (extension === 'pdf') await savePageAsPdf({ title, name }, await write(exported));
  else await saveDocument({ title, name, extension }, () => write(exported));
}
