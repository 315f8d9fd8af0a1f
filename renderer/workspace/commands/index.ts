// Commands and their keys.

export { CommandIcons, type IconCommand } from './command-icons';
export { activeTabCommands, listenForShortcuts, runCommand, useOfferedCommands, useTabCommands } from './commands';
export { type KnownCommand, keyFor, useKeyLabel, useKnownCommands } from './keys';
