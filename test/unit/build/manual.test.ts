import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '@main/core/paths';
import {
  addressForError,
  CONTENTS,
  EXPLAINED_ERRORS,
  headingId,
  resolveLink,
  splitAddress,
  WALKTHROUGH,
} from '@shared/base/manual';
import { expect, test } from 'vitest';

const read = (path: string) => readFileSync(join(packageRoot, path), 'utf8');
const filesIn = (folder: string, pattern: RegExp) =>
  readdirSync(join(packageRoot, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => pattern.test(name))
    .map((name) => `${folder}/${name}`);
const prose = (path: string) => read(path).replace(/^```.*?^```/gms, '');
const pages = ['README.md', 'test/README.md', ...filesIn('docs', /\.md$/)];
const links = pages.flatMap((page) =>
  [
    ...prose(page)
      .replace(/`[^`\n]*`/g, '')
      .matchAll(/\]\(([^)\s]+)\)/g),
  ].flatMap(([, link]) => {
    const address = resolveLink(page, link);
    return address ? [{ page, address }] : [];
  }),
);

function exists(address: string) {
  const { path, heading } = splitAddress(address);
  if (!existsSync(join(packageRoot, path))) return false;
  return !heading || [...prose(path).matchAll(/^#+ (.*)/gm)].some(([, text]) => headingId(text) === heading);
}

test('links are read as a browser reads them', () => {
  expect(resolveLink('docs/a.md#x', 'b.md#y')).toBe('docs/b.md#y');
  expect(resolveLink('docs/a.md#x', '#y')).toBe('docs/a.md#y');
  expect(resolveLink('docs/a.md', '../test/README.md')).toBe('test/README.md');
  expect(resolveLink('README.md', './docs/images/a.png')).toBe('docs/images/a.png');
  expect(resolveLink('README.md', 'https://example.com/a.md')).toBeUndefined();
  expect(headingId("The system's `ssh`, read-only")).toBe('the-systems-ssh-read-only');
  expect(['docs/nothing.md', 'README.md#nothing'].filter(exists)).toEqual([]);
});

test('every page, heading and image that the manual links to exists', () => {
  expect(links.filter(({ address }) => !exists(address))).toEqual([]);
});

test('every page and image is linked to', () => {
  const reached = new Set(['README.md', ...links.map(({ address }) => splitAddress(address).path)]);
  expect([...pages, ...filesIn('docs/images', /\.png$/)].filter((path) => !reached.has(path))).toEqual([]);
});

test('every page and heading that the code links to exists', () => {
  expect([CONTENTS, WALKTHROUGH, ...Object.keys(EXPLAINED_ERRORS)].filter((address) => !exists(address))).toEqual([]);
  expect([addressForError('tls-expired'), addressForError('tls')]).toEqual(['docs/connections.md#tls', undefined]);
});

test('every error with a page is one that the code raises', () => {
  const source = [...filesIn('electron', /\.ts$/), ...filesIn('shared', /(?<!manual)\.ts$/)].map(read).join('');
  const codes = Object.values(EXPLAINED_ERRORS).flatMap((list) => list.split(' '));
  expect(codes.filter((code) => !code.startsWith('ER_') && !source.includes(`'${code}'`))).toEqual([]);
});
