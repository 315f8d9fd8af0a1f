// What to ask a server about a file that seems to differ from a database, and what follows from its answer.

export { type Doubts, doubtsAbout, namesInDoubt, withStrippedCommentsOf } from './doubts';
export { type Trial, trialsFor } from './trials';
export { withVerdicts } from './verdicts';
