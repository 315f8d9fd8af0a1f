import { AppError, cancelledError, toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { DebugRequest, DebugRun } from '@shared/contract/debugger';
import { describeSeries } from '@shared/sql/flavor';
import {
  chooseScratchServer,
  confirmRowsLeaving,
  mayBeOwnRefusal,
  SCRATCH_PREFIX,
  type ScratchServer,
  withScratchDatabase,
} from '../changes/scratch';
import type { App } from '../connections/app';
import { assertContained, obtainConsent } from './consent';
import { prepare } from './prepare';
import { RecordedCall } from './recorded-call';
import { stage } from './stage';

interface Controls {
  /** Gives the run up. */
  signal: AbortSignal;
  /** Ends the call and keeps its recording. */
  stop: AbortSignal;
  progress(text: string): void;
}

/** The copies of the programs need a database beside whatever real tables they use. */
function deniedOnOwnServer({ name, rows }: DebugRequest): AppError {
  const cause = rows === 'real' ? 'A run on the real rows' : `${name} uses another database, so it`;
  const grant = `Grant the account all privileges on \`${SCRATCH_PREFIX}%\``;
  return new AppError(
    'scratch-denied',
    `${cause} needs a scratch database on this server, which the account may not create.`,
    {
      hint: rows === 'real' ? `${grant}, or debug it on a copy.` : `${grant}.`,
    },
  );
}

function refusedByOtherKind(server: ScratchServer, realKind: string, error: unknown): AppError {
  return new AppError(
    'no-like-server',
    `${server.name} could not stand in for ${realKind}: ${toErrorInfo(error).message}`,
    {
      hint: `Install ${realKind} on this machine, or choose such a server under Rehearse on, in the connection's settings.`,
    },
  );
}

/** Runs copies of a program and of all that it calls in a scratch database, and gives what they recorded. */
export async function record(app: App, request: DebugRequest, controls: Controls): Promise<DebugRun> {
  const { progress } = controls;
  const stop = AbortSignal.any([controls.stop, controls.signal]);
  const { connectionId, database } = request;
  // Until the call begins there is nothing to keep, so a stop gives up. After that the call sees to its own end.
  const early = new AbortController();
  const giveUp = (): void => early.abort();
  stop.addEventListener('abort', giveUp);
  const { signal } = early;

  progress('Reading the definitions…');
  const target = await app.connections.link(connectionId);
  const preparation = await prepare(target, request);
  const { reach } = preparation;
  assertContained(request, reach);
  const { readOnly, scratchServer } = target.profile;
  const needsOwnServer = request.rows === 'real' || (reach.namesDatabases && !readOnly && !scratchServer);
  progress('Finding a scratch server…');
  const server = await chooseScratchServer(app, {
    target: { connectionId, database },
    connectionId: needsOwnServer ? connectionId : undefined,
    signal,
  });
  await obtainConsent(app, request, reach, { target, server: server.link });
  await confirmRowsLeaving(app.platform, {
    from: target,
    to: server.link,
    database,
    tables: [...reach.tables].map(({ name }) => name),
    rows: request.mostRows === null ? 'All their rows' : `Up to ${countOf(request.mostRows, 'row')} of each`,
  });

  return withScratchDatabase(app, { server, signal }, async (scratch) => {
    const legend = await stage({ session: scratch.session, target, request, preparation, signal, progress });
    stop.removeEventListener('abort', giveUp);
    progress('Running…');
    const run = await new RecordedCall(scratch, request, preparation, stop).run(legend);
    if (controls.signal.aborted) throw cancelledError();
    run.outcome.notes.push(
      request.rows === 'real'
        ? 'It ran on the real rows, and was rolled back.'
        : `It ran on a copy, on ${server.name}.`,
    );
    return server.weaker ? { ...run, unlike: `This ran on ${server.name}. ${server.weaker}` } : run;
  }).catch((error: unknown) => {
    if (needsOwnServer && toErrorInfo(error).code === 'scratch-denied') throw deniedOnOwnServer(request);
    throw mayBeOwnRefusal(server, error) ? refusedByOtherKind(server, describeSeries(target.flavor), error) : error;
  });
}
