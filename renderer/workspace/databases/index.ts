// The connection and database that a tab works on.

export { connectionColour, useConnection, useConnections } from './connections';
export { chooseDatabase, type DatabaseChoice, DatabasePicker } from './database-picker';
export { type SourceRelationships, useRelationships } from './relationships';
export { SandboxButton, SandboxStopped, startSampleSandbox, stopSampleSandbox, useWaitsForSandbox } from './sandbox';
export { useScratchServerChoices } from './scratch-servers';
export {
  design,
  NoTables,
  pickFileSource,
  sampleSource,
  sourceName,
  type TabSchema,
  type TabSource,
  tabOn,
  targetOf,
  WithTabSchema,
} from './tab-schema';
