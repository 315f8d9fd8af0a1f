import { AppError } from '../../base/error';
import { iteratorStep, parseTreePlan } from './iterator-plan';
import { type Concern, figure, type PlanStep } from './plan';

type Fields = Record<string, unknown>;

/** The keys that stand for a step. Any other object is looked through. */
const OPERATIONS = new Map<string, [title: string, concern?: Concern]>([
  ['query_block', ['Query']],
  ['filesort', ['Sort', 'filesort']],
  ['temporary_table', ['Collect', 'temporary']],
  ['block-nl-join', ['Join buffer', 'join-buffer']],
  ['ordering_operation', ['Order']],
  ['grouping_operation', ['Group']],
  ['duplicates_removal', ['Remove duplicates']],
  ['union_result', ['Union']],
  ['recursive_union', ['Recursive union']],
  ['materialized', ['Materialise', 'temporary']],
  ['materialized_from_subquery', ['Materialise']],
  ['buffer_result', ['Buffer result']],
  ['windowing', ['Window functions']],
  ['window_functions_computation', ['Window functions']],
]);

const ACCESS = new Map([
  ['ALL', 'All rows'],
  ['index', 'Whole index'],
  ['range', 'Index range'],
  ['ref', 'Index lookup'],
  ['ref_or_null', 'Index lookup'],
  ['eq_ref', 'Unique lookup'],
  ['const', 'Single row'],
  ['system', 'Single row'],
  ['fulltext', 'Full-text index'],
  ['index_merge', 'Index merge'],
]);

const DETAILS: [key: string, label: string][] = [
  ['message', 'Note'],
  ['key', 'Index'],
  ['ref', 'Matched with'],
  ['sort_key', 'Order'],
  ['index_condition', 'Index condition'],
  ['attached_condition', 'Condition'],
  ['having_condition', 'Having'],
  ['possible_keys', 'Candidates'],
];

/** Deeper than any plan that a server makes; it stops at 63 nested queries. */
const MAX_DEPTH = 600;

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null;
}

function describe(fields: Fields): Pick<PlanStep, 'concerns' | 'details'> & Partial<PlanStep> {
  const costs = isFields(fields.cost_info) ? fields.cost_info : {};
  const concerns: Concern[] = [];
  if (fields.using_filesort === true) concerns.push('filesort');
  if (fields.using_temporary_table === true) concerns.push('temporary');
  if (fields.using_join_buffer) concerns.push('join-buffer');
  return {
    rows: figure(fields.rows ?? fields.rows_examined_per_scan),
    cost: figure(fields.cost ?? costs.query_cost ?? costs.prefix_cost ?? costs.sort_cost),
    actualRows: figure(fields.r_rows ?? fields.r_output_rows),
    actualMs: figure(fields.r_total_time_ms ?? Number(fields.r_table_time_ms) + Number(fields.r_other_time_ms ?? 0)),
    loops: figure(fields.r_loops),
    concerns,
    details: DETAILS.filter(([key]) => fields[key]).map(([key, label]) => [label, [fields[key]].flat().join(', ')]),
  };
}

/** MariaDB names the indexes of a merge in a tree of their own. */
function keysWithin(value: unknown): string[] {
  if (!isFields(value)) return [];
  return typeof value.key === 'string' ? [value.key] : Object.values(value).flatMap(keysWithin);
}

function tableStep(fields: Fields, children: PlanStep[]): PlanStep {
  const type = String(fields.access_type ?? '');
  const step = {
    ...describe({ key: keysWithin(fields.index_merge).join(', '), ...fields }),
    title: String(fields.table_name ?? 'No table'),
    access: ACCESS.get(type) ?? type,
    children,
  };
  // No index can spare the scan of the server's own work table, or of the table that is being filled.
  const isStored =
    !step.title.startsWith('<') && !fields.materialized && !fields.materialized_from_subquery && !fields.insert;
  if (isStored && type === 'ALL') step.concerns.push('full-scan');
  if (isStored && type === 'index') step.concerns.push('full-index-scan');
  return step;
}

function stepsOf(key: string, value: unknown, depth: number): PlanStep[] {
  if (!isFields(value) || depth > MAX_DEPTH) return [];
  const children = Object.entries(value).flatMap(([name, child]) => stepsOf(name, child, depth + 1));
  // MySQL's second JSON format has the sentences of its tree format.
  if (typeof value.operation === 'string' && !OPERATIONS.has(key) && !('select_id' in value)) {
    const figures = { rows: figure(value.estimated_rows), cost: figure(value.estimated_total_cost) };
    return [iteratorStep(value.operation, { ...figures, children })];
  }
  if (key === 'table') return [tableStep(value, children)];
  if (key === 'nested_loop' && children.length > 1)
    return [{ title: 'Nested loop join', concerns: [], details: [], children }];
  const [title, concern] = OPERATIONS.get(key) ?? [];
  if (!title) return children;
  const step = { ...describe(value), title: value.select_id ? `${title} #${value.select_id}` : title, children };
  if (concern) step.concerns.push(concern);
  return [step];
}

/** MariaDB copies names and conditions into its JSON unescaped. Each string, or short list of them, has its own line. */
function repairStrings(json: string): string {
  return json
    .replace(
      /^( *(?:"[\w-]+": )?)"(?![\w-]+": )(.*)"(,?)$/gm,
      (_, name, text, comma) => name + JSON.stringify(text) + comma,
    )
    .replace(
      /^( *"[\w-]+": )\["(.*)"\](,?)$/gm,
      (_, name, list, comma) => name + JSON.stringify(list.split('", "')) + comma,
    );
}

function parseJson(text: string): unknown {
  for (const candidate of [text, repairStrings(text)]) {
    try {
      return JSON.parse(candidate);
    } catch {}
  }
  return undefined;
}

/** Reads a plan from either server: MariaDB's JSON, both of MySQL's JSON formats, or MySQL's tree. */
export function parsePlan(text: string): PlanStep {
  if (/^\s*(?:-> )?<not executable by iterator executor>/.test(text)) {
    throw new AppError('unmeasurable-plan', 'MySQL cannot measure this kind of statement, and has not executed it.', {
      hint: 'Use Explain for the estimates.',
    });
  }
  const steps = text.trimStart().startsWith('->') ? parseTreePlan(text) : stepsOf('', parseJson(text), 0);
  const [first] = steps;
  if (!first) {
    throw new AppError('unreadable-plan', 'The server gave a plan that cannot be drawn.', {
      hint: "Put EXPLAIN before the statement and run it to see the server's own table.",
    });
  }
  return steps.length === 1 ? first : { title: 'Statement', concerns: [], details: [], children: steps };
}
