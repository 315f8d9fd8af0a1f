// A plan as differences that a person can tick.

export { listDifferences, selectDifferences, withRequired } from './items';
