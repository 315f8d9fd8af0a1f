// An address in the manual is a path from the package's root, perhaps with a heading: `docs/connections.md#ssh`.

export const CONTENTS = 'README.md#manual';
export const WALKTHROUGH = 'docs/walkthrough.md';

/** The codes of the errors that each page explains. An error whose own words say it all has no page. */
export const EXPLAINED_ERRORS: Record<string, string> = {
  'docs/connections.md': 'connection-refused unknown-connection bad-url ER_ACCESS_DENIED_ERROR',
  'docs/connections.md#ssh': 'bad-ssh-host ssh-failed ssh-incompatible ssh-refused ssh-unanswered',
  'docs/connections.md#host-keys': 'host-key-changed host-key-revoked host-key-unknown',
  'docs/connections.md#tls':
    'bad-tls-mode tls-expired tls-failed tls-file tls-unsupported tls-untrusted tls-wrong-name',
  'docs/connections.md#read-only-mode': 'read-only',
  'docs/install.md#your-server-and-php': 'chosen-program-missing no-server-program sandbox-failed wrong-program',
  'docs/scratch-servers.md': 'no-like-server scratch-declined scratch-denied',
  'docs/schema-changes.md': 'not-rehearsed rehearsal-failed',
  'docs/php-reader.md': 'php-beyond php-limit',
  'docs/projects.md': 'cannot-migrate cannot-roll-back foreign-history migrations-locked not-a-project runner-failed',
  'docs/projects.md#squashing': 'cannot-squash squash-unfinished',
  'docs/deploying.md': 'no-online-tool not-online online-failed online-leftovers online-under-way',
  'docs/data-grid.md': 'ambiguous-row row-changed rows-changed',
  'docs/query-builder.md': 'cannot-build',
  'docs/profiler.md': 'not-profilable not-triable',
  'docs/import-export.md': 'bad-csv bad-xlsx old-workbook uncalculated-workbook unclear-encoding unclear-header',
  'docs/dump-copy.md': 'copy-differs several-databases untranslatable',
  'docs/dump-copy.md#restore': 'dump-cut-short restore-obstacles',
  'docs/backups.md': 'backup-differs no-scheduler schedule-needs-answer schedule-needs-secret scheduler-failed',
  'docs/test-data.md': 'check-not-met no-parent-rows',
  'docs/stored-files.md': 'newer-format',
};

export function addressForError(code: string): string | undefined {
  return Object.entries(EXPLAINED_ERRORS).find(([, codes]) => codes.split(' ').includes(code))?.[0];
}

export function splitAddress(address: string): { path: string; heading?: string } {
  const [path = '', heading] = address.split('#');
  return { path, heading };
}

/** Where a link on the page at `from` leads. A link to the web has no address. */
export function resolveLink(from: string, link: string): string | undefined {
  if (/^([a-z]+:|\/)/i.test(link)) return undefined;
  const { path } = splitAddress(from);
  if (link.startsWith('#')) return path + link;
  const parts = path.split('/').slice(0, -1);
  for (const part of link.split('/')) {
    if (part === '..') parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts.join('/');
}

/** The name by which a link reaches a heading, as on GitHub. */
export function headingId(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');
}
