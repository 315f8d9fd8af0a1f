// SQL text, from a server or a file, read into a schema.

export { parseServerTable, unreadableTable } from './completeness';
export { parseColumn, parseObject, parseSchema, parseTable, SchemaParser } from './parse';
