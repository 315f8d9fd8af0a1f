import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { adoptEnvironment, environmentToCarry } from '@main/backups/environment';
import { cron, cronLine } from '@main/backups/schedulers/cron';
import { launchAgent } from '@main/backups/schedulers/launchd';
import { systemdUnits } from '@main/backups/schedulers/systemd';
import { taskDefinition } from '@main/backups/schedulers/task-scheduler';
import { SaxesParser } from 'saxes';
import { afterEach, expect, test, vi } from 'vitest';
import { standInCrontab } from '../../support/crontab';
import { tempDir } from '../../support/temp';

const weekly = { every: 'week', weekday: 1, hour: 2, minute: 5 } as const;
const AWKWARD = "/it's 100% $HOME & <é>";
const entry = { id: 'abcdef012345', schedule: weekly, command: ['/bin/echo', AWKWARD] };

afterEach(() => vi.unstubAllEnvs());

/** Throws unless the XML is well formed. */
function textsOf(xml: string) {
  const texts: string[] = [];
  const parser = new SaxesParser();
  parser.on('text', (text) => void (text.trim() && texts.push(text)));
  parser.write(xml).close();
  return texts;
}

test.skipIf(process.platform === 'win32')("cron's entry is replaced and removed, and all else stays", async () => {
  using dir = tempDir();
  const crontab = standInCrontab(dir.path);
  for (const [name, value] of Object.entries(crontab.env)) vi.stubEnv(name, value);
  await cron.install(entry);
  expect(crontab.read()).toMatch(/^5 2 \* \* 1 [^%]*\\%[^%]*$/);
  expect(execFileSync('sh', ['-c', crontab.command()]).toString()).toBe(`${AWKWARD}\n`);

  const own = 'MAILTO=me\n\n# caf\xe9\n0 * * * * true\n';
  writeFileSync(crontab.table, own + crontab.read(), 'latin1');
  await cron.install({ ...entry, schedule: { ...weekly, every: 'hour' } });
  expect(crontab.read().replace(own, '')).toMatch(/^5 \* \* \* \* .*\n$/);
  await cron.remove(entry.id);
  writeFileSync(`${crontab.table}.broken`, '');
  await expect(cron.install(entry)).rejects.toThrow('temporary failure');
  expect(crontab.read()).toBe(own);
  expect(() => cronLine({ ...entry, command: ['a\nb'] })).toThrow('cannot pass on');
});

test('the other schedulers get the same time and the same words', () => {
  const { service, timer } = systemdUnits(entry);
  expect(service).toContain(`ExecStart="/bin/echo" "/it's 100%% $$HOME & <é>"\n`);
  expect(timer).toContain('OnCalendar=Monday *-*-* 02:05:00\n');
  expect(textsOf(launchAgent(entry)).slice(3).join('|')).toBe(
    `/bin/echo|${AWKWARD}|StartCalendarInterval|Minute|5|Hour|2|Weekday|1`,
  );
  const task = taskDefinition(
    { ...entry, command: ['C:\\a b\\node.exe', AWKWARD, 'D:\\'] },
    new Date(2026, 0, 1).getTime(),
  );
  expect(task).toContain('<Monday/>');
  expect(textsOf(task)).toEqual(
    expect.arrayContaining(['2026-01-05T02:05:00', '"C:\\a b\\node.exe"', `"${AWKWARD}" "D:\\\\"`]),
  );
});

test.skipIf(process.platform === 'win32')(
  'a run takes over the sockets that are still there, and no password',
  async () => {
    using dir = tempDir();
    const server = createServer().listen(dir.join('bus'));
    await once(server, 'listening');
    const carried = environmentToCarry({
      PATH: '/opt/bin',
      TABLESMITH_PASSWORD: 'secret',
      SSH_AUTH_SOCK: dir.join('gone'),
      DBUS_SESSION_BUS_ADDRESS: `unix:path=${dir.join('bus')},guid=1`,
    });
    const env = {};
    adoptEnvironment(carried, env);
    server.close();
    expect(JSON.stringify(carried)).not.toContain('secret');
    expect(env).toEqual({ PATH: '/opt/bin', DBUS_SESSION_BUS_ADDRESS: `unix:path=${dir.join('bus')}` });
  },
);
