import { toErrorInfo } from '@shared/base/error';
import { type Entry, entryName, refuseCharacters, runProgram, type Scheduler } from './scheduler';

export function cronLine({ id, schedule, command }: Entry): string {
  // The crons disagree on what a backslash means.
  refuseCharacters(command, /[\\\p{Cc}]/u, 'cron');
  const { every, minute, hour, weekday } = schedule;
  const when = `${minute} ${every === 'hour' ? '*' : hour} * * ${every === 'week' ? weekday : '*'}`;
  const words = command.map((word) => `'${word.replaceAll("'", `'"'"'`).replaceAll('%', '\\%')}'`);
  return `${when} ${words.join(' ')} # ${entryName(id)}`;
}

async function readTable(): Promise<Buffer> {
  try {
    return await runProgram('crontab', ['-l']);
  } catch (error) {
    // Taking any other failure for an empty table would wipe the user's own entries.
    if (/no crontab for|can't open .*No such file/.test(toErrorInfo(error).message)) return Buffer.alloc(0);
    throw error;
  }
}

/** Every other line stays byte for byte, whatever its encoding. */
async function replaceLine(id: string, line?: string): Promise<void> {
  const lines = (await readTable()).toString('latin1').split('\n');
  if (lines.at(-1) === '') lines.pop();
  const others = lines.filter((each) => !each.trimEnd().endsWith(`# ${entryName(id)}`));
  if (line === undefined && others.length === lines.length) return;
  const kept = Buffer.from(others.map((each) => `${each}\n`).join(''), 'latin1');
  await runProgram('crontab', ['-'], Buffer.concat([kept, Buffer.from(line ? `${line}\n` : '')]));
}

export const cron: Scheduler = {
  install: async (entry) => replaceLine(entry.id, cronLine(entry)),
  remove: (id) => replaceLine(id),
};
