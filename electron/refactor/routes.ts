import * as routes from '@shared/contract/refactor';
import type { App } from '../connections/app';
import type { Router } from '../core/router';
import { encodingOnServer, surveyUtf8Bytes } from './encodings';
import { mentionsIn } from './mentions';

export function register(router: Router, app: App): void {
  router.handle(routes.resolveEncoding, ({ connectionId, ...given }, { signal }) =>
    encodingOnServer(app, connectionId, given, signal),
  );
  router.handle(routes.findUtf8Bytes, ({ target, tables }, { signal }) => surveyUtf8Bytes(app, target, tables, signal));
  router.handle(routes.findMentions, ({ projectDir, names }, { signal }) => mentionsIn(app, projectDir, names, signal));
}
