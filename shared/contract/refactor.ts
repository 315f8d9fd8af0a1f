import { z } from 'zod';
import type { Conversion, Utf8Finding } from '../refactor';
import { Table } from '../schema/model';
import { DatabaseRef } from './catalog';
import { route, typed } from './route';

/** Checks a character set and a collation against the server, and fills in the collation that it would choose. */
export const resolveEncoding = route('refactor.resolveEncoding', {
  input: z.strictObject({ connectionId: z.string(), charset: z.string().optional(), collation: z.string().optional() }),
  output: typed<Conversion>(),
});

/** Reads every row of those tables that have latin1 columns. */
export const findUtf8Bytes = route('refactor.findUtf8Bytes', {
  input: z.strictObject({ target: DatabaseRef, tables: z.array(Table).readonly() }),
  output: typed<Utf8Finding[]>(),
});

export interface Mention {
  name: string;
  /** From the project's root. */
  file: string;
  line: number;
  text: string;
}

export interface Mentions {
  mentions: Mention[];
  /** How many further ones were left out. */
  more: number;
}

export const findMentions = route('refactor.findMentions', {
  input: z.strictObject({
    projectDir: z.string().min(1),
    names: z.array(z.strictObject({ table: z.string(), column: z.string().optional() })).readonly(),
  }),
  output: typed<Mentions>(),
});
