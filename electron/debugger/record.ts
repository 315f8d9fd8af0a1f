import { cancelledError } from '@shared/base/error';
import type { DebugRequest, DebugRun } from '@shared/contract/debugger';
import { chooseScratchServer, withScratchDatabase } from '../changes/scratch';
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
    onlyAlike: true,
    signal,
  });
  await obtainConsent(app, request, reach, { target, server: server.link });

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
    return run;
  });
}
