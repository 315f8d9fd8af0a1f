import { toErrorInfo } from '@shared/base/error';
import { type ProfileColour, type ProfileInput, ProfileSettings } from '@shared/connections/profile';
import type { FoundConnection } from '@shared/contract/connections';

/** Another tool's settings, in which any field may be missing or of any type. */
export type Fields = Record<string, unknown>;

export function fields(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {};
}

export function text(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
}

export function isOn(value: unknown): boolean {
  return value === true || /^(?:true|-?1)$/i.test(text(value));
}

/** Undefined asks for the default. What is not a number fails when the settings are checked. */
export function portOf(value: unknown): number | undefined {
  return /^0*$/.test(text(value)) ? undefined : Number(text(value));
}

/** Groups do not nest, so a path of folders becomes one name. */
export function groupOf(folders: readonly string[]): string {
  return folders.filter(Boolean).join(' / ').slice(0, 200);
}

/** A bare name is that of a Windows pipe. */
export function socketOf(name: string): string {
  return /[/\\]/.test(name) ? name : `\\\\.\\pipe\\${name}`;
}

const HUES: [upTo: number, colour: ProfileColour][] = [
  [15, 'red'],
  [45, 'orange'],
  [70, 'yellow'],
  [155, 'green'],
  [190, 'teal'],
  [250, 'blue'],
  [295, 'violet'],
  [345, 'pink'],
  [360, 'red'],
];

/** Ours of the same hue. White and the greys are no colour. */
export function nearestColour([red = 0, green = 0, blue = 0]: readonly number[]): ProfileColour | null {
  if (!(Math.max(red, green, blue) - Math.min(red, green, blue) >= 16)) return null;
  const hue = ((Math.atan2(Math.sqrt(3) * (green - blue), 2 * red - green - blue) * 180) / Math.PI + 360) % 360;
  return HUES.find(([upTo]) => hue <= upTo)?.[1] ?? null;
}

/** The note for settings that have no counterpart here: each is a name, or false where it is not set. */
export function leftBehind(...names: (string | false)[]): string[] {
  const set = names.filter(Boolean);
  return set.length > 0 ? [`Not carried over: ${set.join(', ')}.`] : [];
}

export const NO_SOCKET_PATH = 'It uses the default socket. Here it connects by TCP, unless you give the path.';

export function unusable(name: string, reason: string): FoundConnection {
  return { name, settings: null, notes: [reason] };
}

/** One connection that cannot be read does not cost the others. */
export function carried(name: string, read: (notes: string[]) => ProfileInput): FoundConnection {
  const notes: string[] = [];
  try {
    const { data, error } = ProfileSettings.safeParse({ ...read(notes), name: name.slice(0, 200) });
    if (data) return { name: data.name || data.host, settings: data, notes };
    return unusable(name, `Its ${error.issues[0]?.path.join(' ').replace('ssh', 'SSH')} is missing or not valid.`);
  } catch (error) {
    return unusable(name, toErrorInfo(error).message);
  }
}
