import type { App } from '../core/app';
import { Router } from '../core/router';

interface Service {
  register(router: Router, app: App): void;
}

const services = import.meta.glob<Service>('../*/routes.ts');

/** Each service is loaded on its first call, so launching pays for none of them. */
export function createRouter(app: App): Router {
  return new Router(async (name, router) => {
    (await services[`../${name}/routes.ts`]?.())?.register(router, app);
  });
}
