// Commands and their keys.

export { CommandIcons, type IconCommand } from './command-icons';
export {
  activeTabCommands,
  listenForShortcuts,
  runCommand,
  runMenuCommand,
  useCommitBeforeShortcuts,
  useOfferedCommands,
  useTabCommands,
} from './commands';
export { type KnownCommand, keyFor, useKeyLabel, useKnownCommands } from './keys';
export { keyed } from './tab-keys';
