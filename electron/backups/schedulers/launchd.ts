import { rm } from 'node:fs/promises';
import { homedir, userInfo } from 'node:os';
import { join } from 'node:path';
import { writeAtomically } from '../../core/files';
import { type Entry, entryName, escapeXml, runProgram, type Scheduler, succeeds } from './scheduler';

function agentPath(id: string): string {
  return join(homedir(), 'Library', 'LaunchAgents', `${entryName(id)}.plist`);
}

export function launchAgent({ id, schedule, command }: Entry): string {
  const { every, weekday, hour, minute } = schedule;
  const when = {
    Minute: minute,
    ...(every !== 'hour' && { Hour: hour }),
    ...(every === 'week' && { Weekday: weekday }),
  };
  const fields = Object.entries(when).map(([key, value]) => `<key>${key}</key><integer>${value}</integer>`);
  return `<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
  <key>Label</key><string>${entryName(id)}</string>
  <key>ProgramArguments</key>
  <array>${command.map((word) => `<string>${escapeXml(word)}</string>`).join('')}</array>
  <key>StartCalendarInterval</key>
  <dict>${fields.join('')}</dict>
</dict>
</plist>
`;
}

function unload(id: string): Promise<boolean> {
  return succeeds('launchctl', ['bootout', `gui/${userInfo().uid}/${entryName(id)}`]);
}

export const launchd: Scheduler = {
  async install(entry) {
    await unload(entry.id);
    await writeAtomically(agentPath(entry.id), launchAgent(entry), 0o644);
    await runProgram('launchctl', ['bootstrap', `gui/${userInfo().uid}`, agentPath(entry.id)]);
  },
  async remove(id) {
    await unload(id);
    await rm(agentPath(id), { force: true });
  },
};
