// The manual is bundled with the window, so every host and installer has it, and it matches the version that runs.

function byAddress(files: Record<string, string>): Map<string, string> {
  return new Map(Object.entries(files).map(([path, value]) => [path.replace('../../../', ''), value]));
}

/** Each page's Markdown. */
export const PAGES = byAddress(
  import.meta.glob<string>(['../../../README.md', '../../../docs/*.md', '../../../test/README.md'], {
    eager: true,
    query: '?raw',
    import: 'default',
  }),
);

/** Each image's URL. */
export const IMAGES = byAddress(
  import.meta.glob<string>('../../../docs/images/*.png', { eager: true, query: '?url', import: 'default' }),
);
