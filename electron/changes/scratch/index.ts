// Chooses a scratch server, lends databases on it, and builds schemas in them.

export {
  beginBuilding,
  beginCreating,
  buildInScratch,
  prepareForPlan,
  reachesOut,
  refuseLiveEvents,
  runStatements,
} from './build-schema';
export { chooseScratchServer, type ScratchRequest, type ScratchServer, sqlModeOn } from './choose-server';
export { confirmRowsLeaving } from './consent';
export {
  adoptTargetSettings,
  mayBeOwnRefusal,
  type Scratch,
  withScratchDatabase,
  withScratchSession,
} from './database';
export { prepareForDdl, STRICT_MODE } from './ddl-session';
export { SCRATCH_PREFIX } from './ledger';
export { withoutKeyRules } from './settings';
