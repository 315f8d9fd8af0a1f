import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dueAround, formatMoment, WEEKDAYS } from '@shared/backups/schedule';
import { type Entry, entryName, escapeXml, refuseCharacters, runProgram, type Scheduler, succeeds } from './scheduler';

export function taskDefinition({ schedule, command }: Entry, now: number): string {
  // It would put a variable's value for a name between two percent signs.
  refuseCharacters(command, /["\p{Cc}]|%.*%/u, 'Task Scheduler');
  // Backslashes before the closing quote would escape it.
  const [program = '', ...args] = command.map((word) => `"${word.replace(/\\+$/, '$&$&')}"`);
  const start = `<StartBoundary>${formatMoment(dueAround(schedule, now).next).replace(' ', 'T')}:00</StartBoundary>`;
  const days = `<DaysOfWeek><${WEEKDAYS[schedule.weekday]}/></DaysOfWeek>`;
  const triggers = {
    hour: `<TimeTrigger>${start}<Repetition><Interval>PT1H</Interval></Repetition></TimeTrigger>`,
    day: `<CalendarTrigger>${start}<ScheduleByDay><DaysInterval>1</DaysInterval></ScheduleByDay></CalendarTrigger>`,
    week: `<CalendarTrigger>${start}<ScheduleByWeek><WeeksInterval>1</WeeksInterval>${days}</ScheduleByWeek></CalendarTrigger>`,
  };
  return `<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <Triggers>${triggers[schedule.every]}</Triggers>
  <Settings>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <StartWhenAvailable>true</StartWhenAvailable>
  </Settings>
  <Actions><Exec><Command>${escapeXml(program)}</Command><Arguments>${escapeXml(args.join(' '))}</Arguments></Exec></Actions>
</Task>
`;
}

export const taskScheduler: Scheduler = {
  async install(entry) {
    const folder = await mkdtemp(join(tmpdir(), 'tablesmith-task-'));
    try {
      const file = join(folder, 'task.xml');
      await writeFile(file, `\uFEFF${taskDefinition(entry, Date.now())}`, 'utf16le');
      await runProgram('schtasks', ['/Create', '/F', '/TN', entryName(entry.id), '/XML', file]);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  },
  async remove(id) {
    if (await succeeds('schtasks', ['/Query', '/TN', entryName(id)]))
      await runProgram('schtasks', ['/Delete', '/F', '/TN', entryName(id)]);
  },
};
