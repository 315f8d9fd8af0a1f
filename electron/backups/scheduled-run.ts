import type { JobRun } from '@shared/backups/job';
import type { App } from '../connections/app';
import { keyringStore } from '../connections/secrets/keyring-store';
import { unattendedSecrets } from '../connections/secrets/unattended-secrets';
import type { Platform } from '../core/platform';
import { adoptEnvironment } from './environment';
import { findJob } from './job-store';
import { runJob } from './run-job';
import { Unattended } from './unattended';

/** What the system's scheduler starts. It asks nothing, and leaves its outcome for the window. */
export async function runScheduled(
  jobId: string,
  dataDir: string,
  createApp: (platform: Platform) => App,
  signal: AbortSignal,
): Promise<JobRun> {
  const job = await findJob(dataDir, jobId);
  adoptEnvironment(job.installed?.environment ?? {});
  const unattended = new Unattended(dataDir, keyringStore());
  const app = createApp(unattended.platform);
  signal.addEventListener('abort', () => app.connections.stopConnecting());

  async function connect(): Promise<void> {
    const secrets = job.secretsInFile ? (await unattendedSecrets(dataDir).read())[job.connectionId] : undefined;
    if (secrets) app.connections.handOver(job.connectionId, secrets);
    await app.connections.link(job.connectionId).catch((error: unknown) => {
      throw unattended.explain(error, secrets !== undefined);
    });
  }
  try {
    return await runJob(app, job, { signal, progress: () => undefined }, connect);
  } finally {
    await app.shutdown();
  }
}
