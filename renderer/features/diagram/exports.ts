import { notify } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { pickPath } from '@renderer/ui/fields';
import { writeHtml } from '@shared/codegen/dictionary/html';
import { writeMarkdown } from '@shared/codegen/dictionary/markdown';
import { outlineOf } from '@shared/codegen/dictionary/outline';
import { saveExport } from '@shared/contract/diagram';
import type { Box } from '@shared/diagram/geometry';
import { writeMermaid } from '@shared/diagram/mermaid';
import { type Drawing, drawDiagram } from '@shared/diagram/svg';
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
  extension: string;
  write(exported: Exported): string | Promise<string>;
}

/** Chromium draws nothing on a canvas much larger than this. */
const [LONGEST_SIDE, MOST_PIXELS] = [16_000, 64_000_000];

async function pngInBase64({ svg, bounds: { width, height } }: Drawing): Promise<string> {
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  await image.decode();
  const scale = Math.min(2, LONGEST_SIDE / Math.max(width, height), Math.sqrt(MOST_PIXELS / (width * height)));
  const canvas = Object.assign(document.createElement('canvas'), { width: width * scale, height: height * scale });
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL('image/png').replace(/^[^,]*,/, '');
}

function mermaidOf(boxes: readonly Box[], relationships: readonly Relationship[]): string {
  return writeMermaid(
    boxes.map(({ table }) => table),
    relationships,
  );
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
  {
    title: 'Data dictionary as HTML',
    extension: 'html',
    write: ({ name, schema, relationships, all }) =>
      writeHtml(outlineOf(name, schema, relationships), drawDiagram(all, relationships).svg),
  },
];

export async function exportAs({ title, extension, write }: ExportFormat, exported: Exported): Promise<void> {
  const suggested = `${exported.name.replace(/\.sql$/i, '').replace(/[/\\]/g, '_')}.${extension}`;
  const path = await pickPath({ mode: 'save', title, extensions: [extension], suggested });
  if (!path) return;
  await call(saveExport, { path, content: await write(exported), encoding: extension === 'png' ? 'base64' : 'utf8' });
  notify(`Saved ${path}.`);
}
