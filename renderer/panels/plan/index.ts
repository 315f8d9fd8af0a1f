// A statement's plan, as a diagram, a table or the server's text.

export { PlanTable } from './plan-table';
export { PlanView } from './plan-view';
