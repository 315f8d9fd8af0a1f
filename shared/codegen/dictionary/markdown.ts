import type { Cell, Listing, Outline } from './outline';

/** An underscore inside a word has no meaning in Markdown, so `user_id` stays readable in the source. */
function escapeText(text: string): string {
  return text.replace(/[\\`*[\]<>|&#~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, '\\$&').replace(/\r\n?|\n/g, '<br>');
}

function paragraph(text: string): string {
  return escapeText(text.trim()).replace(/^(\d*)([-+=.)])/, '$1\\$2');
}

function cell(value: Cell): string {
  return typeof value === 'string' ? escapeText(value) : `[${escapeText(value.text)}](#${value.anchor})`;
}

function listing({ title, headings, rows }: Listing, level: string): string[] {
  const lines = [headings, headings.map(() => '---'), ...rows.map((row) => row.map(cell))];
  return [`${level} ${title}`, lines.map((line) => `| ${line.join(' | ')} |`).join('\n')];
}

export function writeMarkdown({ title, overview, chapters }: Outline, mermaid: string): string {
  const blocks = [
    `# ${escapeText(title)}`,
    ...overview.flatMap((each) => listing(each, '##')),
    '## Diagram',
    'Dashed lines are inferred from names.',
    `\`\`\`mermaid\n${mermaid}\`\`\``,
    ...chapters.flatMap((chapter) => [
      `<a id="${chapter.anchor}"></a>`,
      `## ${escapeText(chapter.title)}`,
      ...chapter.paragraphs.map(paragraph),
      ...chapter.listings.flatMap((each) => listing(each, '###')),
    ]),
  ];
  return `${blocks.join('\n\n')}\n`;
}
