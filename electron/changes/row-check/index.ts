// Asks the real rows what a plan would do to them.

export { checkPlanRows } from './check-rows';
export { createTemporary, holderOf, temporarySql } from './temporary-table';
