import { rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { timeOfDay, twoDigits, WEEKDAYS } from '@shared/backups/schedule';
import { writeAtomically } from '../../core/files';
import { type Entry, entryName, refuseCharacters, runProgram, type Scheduler, succeeds } from './scheduler';

function unitPath(id: string, kind: 'service' | 'timer'): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'systemd', 'user', `${entryName(id)}.${kind}`);
}

export function systemdUnits({ schedule, command }: Entry): { service: string; timer: string } {
  refuseCharacters(command, /\p{Cc}/u, 'systemd');
  // Variables are expanded in the arguments, but not in the program's path.
  const words = command.map(
    (word, index) => `"${word.replace(/["\\]/g, '\\$&').replace(index === 0 ? /%/g : /[%$]/g, '$&$&')}"`,
  );
  const { every, weekday, minute } = schedule;
  const day = every === 'week' ? `${WEEKDAYS[weekday]} ` : '';
  const time = every === 'hour' ? `*:${twoDigits(minute)}` : timeOfDay(schedule);
  const unit = '[Unit]\nDescription=Tablesmith backup\n';
  return {
    service: `${unit}\n[Service]\nType=oneshot\nExecStart=${words.join(' ')}\n`,
    timer: `${unit}\n[Timer]\nOnCalendar=${day}*-*-* ${time}:00\nPersistent=true\n\n[Install]\nWantedBy=timers.target\n`,
  };
}

export const systemd: Scheduler = {
  async install(entry) {
    const { service, timer } = systemdUnits(entry);
    const name = `${entryName(entry.id)}.timer`;
    await writeAtomically(unitPath(entry.id, 'service'), service);
    await writeAtomically(unitPath(entry.id, 'timer'), timer);
    for (const args of [['daemon-reload'], ['enable', name], ['restart', name]])
      await runProgram('systemctl', ['--user', ...args]);
  },
  async remove(id) {
    await succeeds('systemctl', ['--user', 'disable', '--now', `${entryName(id)}.timer`]);
    await rm(unitPath(id, 'timer'), { force: true });
    await rm(unitPath(id, 'service'), { force: true });
    await succeeds('systemctl', ['--user', 'daemon-reload']);
  },
};
