import { expect, test } from 'vitest';
import { folderOrder, importFaults } from '../../../build/folder-order.js';

const order = folderOrder('```folders\nshared/low    first\nshared/high   second\nelectron/core\nelectron\n```\n');
const faultsOf = (file: string, text: string) =>
  importFaults(new Map(Object.entries({ 'shared/low/room/index.ts': '', [file]: text })), order);

test.for([
  ['shared/low/a.ts', "import { b } from '../high/b';", 'shared/high comes after shared/low'],
  ['shared/low/a.ts', "import type {\n  B,\n} from '@shared/high/b';", 'shared/high comes after shared/low'],
  ['shared/low/a.ts', "export { b } from '../high/b';", 'shared/high comes after shared/low'],
  ['shared/low/a.ts', "import '../high/b';", 'shared/high comes after shared/low'],
  ['shared/low/a.ts', "const b = await import('../high/b');", 'shared/high comes after shared/low'],
  ['electron/core/a.ts', "import '../main';", 'electron comes after electron/core'],
  ['shared/high/b.ts', "import { c } from '../low/room/c';", 'instead of the entry of shared/low/room'],
  ['electron/new/a.ts', '', 'is in no listed folder'],
])('%s with %j is refused', ([file, text, fault]) => {
  expect(faultsOf(file, text)).toEqual([expect.stringContaining(fault)]);
});

test.for([
  ['shared/high/b.ts', "import { a } from '../low/a';\nimport { z } from 'zod';"],
  ['shared/high/b.ts', "import { c } from '../low/room';"],
  ['shared/high/b.ts', "const { c } = await import('../low/room/c');"],
  ['shared/low/room/d.ts', "import { c } from './c';"],
  ['electron/main.ts', "import { a } from './core/a';"],
])('%s with %j is allowed', ([file, text]) => {
  expect(faultsOf(file, text)).toEqual([]);
});
