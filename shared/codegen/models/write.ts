import { AppError } from '../../base/error';
import type { Relationship } from '../../relations/relationships';
import type { Schema } from '../../schema/model';
import { writeCi3 } from './ci3';
import { writeCi4 } from './ci4';
import { writeElegant } from './elegant';
import { writeEloquent } from './eloquent';
import { writeFuel } from './fuel';
import { type ModelContext, type ModelFile, type ModelWriter, type Subject, subjectsOf } from './subject';

export const MODEL_STYLES = ['ci4', 'ci3', 'eloquent', 'elegant', 'fuel'] as const;
export type ModelStyle = (typeof MODEL_STYLES)[number];

const WRITERS: Record<ModelStyle, ModelWriter> = {
  ci4: writeCi4,
  ci3: writeCi3,
  eloquent: writeEloquent,
  elegant: writeElegant,
  fuel: writeFuel,
};

/** Query builders take these for an alias, a qualifier or a function, however the name is quoted. */
const MISREAD = { codeigniter: /[\s.(),'`]|^\d+$/, eloquent: /\.|->|\sas\s/i };

interface ModelOptions {
  readonly style: ModelStyle;
  /** The root above `Models` and `Entities`, for the styles that have namespaces. */
  readonly namespace?: string;
  /** The connection's table prefix, which the framework adds by itself. */
  readonly prefix?: string;
  /** Only these tables. */
  readonly tables?: readonly string[];
}

export interface WrittenModels {
  readonly files: readonly ModelFile[];
  readonly warnings: readonly string[];
}

export function writeModels(
  schema: Schema,
  relationships: readonly Relationship[],
  options: ModelOptions,
): WrittenModels {
  const { style, namespace = 'App', prefix = '', tables } = options;
  if (!/^[A-Za-z_]\w*(\\[A-Za-z_]\w*)*$/.test(namespace)) {
    throw new AppError('bad-namespace', `"${namespace}" is not a PHP namespace.`, {
      hint: 'Write one such as App or Acme\\Blog.',
    });
  }
  const subjects = new Map(subjectsOf(schema, relationships, prefix).map((each) => [each.table.name, each]));
  const subject = (table: string): Subject => {
    const found = subjects.get(table);
    if (found) return found;
    throw new AppError('no-such-table', `There is no table named ${table}.`, { hint: 'Check its spelling and case.' });
  };
  const warnings = new Set<string>();
  const context: ModelContext = { namespace, subject, warn: (message) => warnings.add(message) };
  const chosen = [...new Set(tables ?? subjects.keys())].map(subject);
  for (const { table } of chosen) {
    const misread = [table, ...table.columns].find(({ name }) =>
      MISREAD[style === 'eloquent' ? style : 'codeigniter'].test(name),
    );
    if (misread) {
      warnings.add(
        `The framework's query builder reads the name "${misread.name}" as SQL, so the model of ${table.name} may fail until that is renamed.`,
      );
    }
  }
  const files = chosen.flatMap((each) => WRITERS[style](each, context));
  return { files, warnings: [...warnings] };
}
