// SQL text, from a server or a file, read into a schema.

export { parseServerTable, unreadableTable } from './completeness';
export type { ScriptStep } from './database-draft';
export { parseColumn, parseObject, parseSchema, parseTable, readScript, SchemaParser } from './parse';
export type { ReadScript, ScriptOptions } from './script-reader';
export { withoutVersionMarks } from './statements';
