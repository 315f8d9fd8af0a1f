import type { MigrationFormat } from '../settings';
import { codeIgniter3, refinery, sprint } from './codeigniter-3';
import { codeIgniter4 } from './codeigniter-4';
import { expressionEngine } from './expression-engine';
import type { FormatWriter } from './format';
import { plainSql } from './plain-sql';

export const FORMATS: Readonly<Record<MigrationFormat, FormatWriter>> = {
  ci4: codeIgniter4,
  ci3: codeIgniter3,
  ee: expressionEngine,
  refinery,
  sprint,
  sql: plainSql,
};
