// Rows as a chart or a pivot table.

export type { ChartSource } from './chart-panel';
export { Figure } from './figure';
export { ViewFields } from './view-fields';
