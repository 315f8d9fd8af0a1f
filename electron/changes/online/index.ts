// Alters a large table through a copy, which pt-online-schema-change fills while writes go on.

export { findOnlineTool, onlineAlter } from './alter-online';
