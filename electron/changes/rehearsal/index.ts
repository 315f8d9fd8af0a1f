// Runs a plan up and down on a scratch database, with made-up rows.

export { type Runner, rehearsePlan } from './rehearse';
export { readServerTexts, type ServerTexts, textMismatches } from './server-texts';
