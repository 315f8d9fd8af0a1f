import type { Command, ExplorerObject, Feature, ObjectAction, TabKind } from './feature';

/** Filled once at start, so that features can reach each other's commands without importing each other. */
export const features: Feature[] = [];

export function allCommands(): Command[] {
  return features.flatMap((feature) => feature.commands ?? []);
}

export function tabKind(kind: string): TabKind | undefined {
  return features.find((feature) => feature.tabs?.[kind])?.tabs?.[kind];
}

export function actionsFor(object: ExplorerObject): ObjectAction[] {
  return features
    .flatMap((feature) => feature.objectActions ?? [])
    .filter((action) => action.on.includes(object.kind) && (action.when?.(object) ?? true))
    .sort((a, b) => a.order - b.order);
}

export function launchers(): (Command & Required<Pick<Command, 'launcher'>>)[] {
  return allCommands()
    .flatMap((command) => (command.launcher ? [{ ...command, launcher: command.launcher }] : []))
    .sort((a, b) => a.launcher.order - b.launcher.order);
}
