import { isCancelled, toErrorInfo } from '@shared/base/error';
import type { ProfileSettings } from '@shared/connections/profile';
import { type ProfileDraft, STAGES, type Stage, type StageResult } from '@shared/contract/connections';
import { describeFlavor, parseFlavor } from '@shared/sql/flavor';
import type { CallContext } from '../core/router';
import type { App } from './app';
import { Credentials } from './credentials';
import { type Dialled, Dialler } from './dialler';
import { storedSecrets, withoutEmpty } from './profiles';
import { ask, withinPatience } from './protocol/exchange';
import { selectDatabase } from './session-setup';
import { type StageListener, stageError } from './transport';

function stagesOf({ ssh, tls, database }: ProfileSettings): Stage[] {
  const applies = { name: true, ssh, tunnel: ssh, tls: tls.mode !== 'off', login: true, database };
  return STAGES.filter((stage) => applies[stage]);
}

function describeTls({ tlsProtocol }: Dialled, { tls }: ProfileSettings): string {
  if (!tlsProtocol) return 'TLS is not in use';
  if (tls.mode === 'verify-identity') return `${tlsProtocol}; the issuer and the name were checked`;
  return `${tlsProtocol}; the certificate${tls.mode === 'verify-ca' ? "'s issuer was" : ' was not'} checked`;
}

async function inspect(connection: Dialled, settings: ProfileSettings, passed: StageListener): Promise<void> {
  passed('tls', describeTls(connection, settings));
  const [[account] = []] = await withinPatience(connection.wire, ask(connection.wire, 'SELECT CURRENT_USER()'));
  const pace = connection.wire.pipelining ? '' : ', one command at a time';
  passed('login', `${describeFlavor(parseFlavor(connection.serverVersion))}, as ${account}${pace}`);
  if (!settings.database) return;
  await withinPatience(connection.wire, selectDatabase(connection.wire, settings.database)).catch((error: unknown) => {
    const { code, message } = toErrorInfo(error);
    throw stageError('database', code, message, 'Check the name and its case, or leave it empty to choose later.');
  });
  passed('database', `${settings.database} can be opened`);
}

/** Connects once with settings that need not be saved, and reports how far it got. */
export async function testStages(
  app: App,
  { connectionId, settings, secrets }: ProfileDraft,
  { signal, progress }: CallContext<StageResult[]>,
): Promise<StageResult[]> {
  const results: StageResult[] = stagesOf(settings).map((stage) => ({ stage, status: 'not-reached', detail: '' }));
  const passed: StageListener = (stage, detail) => {
    Object.assign(results.find((result) => result.stage === stage) ?? {}, { status: 'passed', detail });
    progress(results);
  };
  const stored = connectionId ? await storedSecrets(app, connectionId) : {};
  const credentials = new Credentials(
    app.platform,
    null,
    withoutEmpty({ ...stored, ...app.connections.tested.for(settings), ...secrets }),
  );
  const dialler = new Dialler(settings, credentials, app.platform, passed);
  const stop = (): void => void dialler.close();
  signal.addEventListener('abort', stop);
  progress(results);
  try {
    const connection = await dialler.dial();
    await inspect(connection, settings, passed).finally(() => {
      connection.wire.quit();
      if (!connection.tlsProtocol)
        Object.assign(results.find(({ stage }) => stage === 'tls') ?? {}, { status: 'unused' });
    });
    markEarlier(results, results.length);
  } catch (error) {
    if (isCancelled(error) || signal.aborted) throw error;
    const tls = results.find(({ stage, status }) => stage === 'tls' && status === 'not-reached');
    markFailure(results, error);
    // A login can be refused with or without TLS where it is only preferred.
    if (tls?.status === 'passed' && settings.tls.mode === 'preferred') tls.status = 'not-reached';
  } finally {
    signal.removeEventListener('abort', stop);
    app.connections.tested.remember(settings, credentials.typed);
    await dialler.close();
  }
  return results;
}

function markEarlier(results: StageResult[], count: number): void {
  for (const result of results.slice(0, count)) if (result.status === 'not-reached') result.status = 'passed';
}

/** These fail before anything is sent, or before TLS begins, so they prove nothing about the stages between. */
const EARLY_FAILURES =
  /^(?:tls-file|bad-ssh-config|bad-ssh-host|no-ssh-program|password-needed|password-command-\w+|no-greeting|proxy-command-refused)$/;

function markFailure(results: StageResult[], error: unknown): void {
  const { code, message, hint, details } = toErrorInfo(error);
  const stage = (details as { stage?: Stage } | undefined)?.stage;
  const named = results.findIndex((result) => result.stage === stage);
  const index = named >= 0 ? named : results.findIndex(({ status }) => status === 'not-reached');
  if (!EARLY_FAILURES.test(code)) markEarlier(results, index);
  Object.assign(results.at(index) ?? {}, { status: 'failed', detail: message, hint, code });
}
