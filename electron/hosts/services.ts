import type { App } from '../connections/app';
import { Router } from '../core/router';

interface Service {
  register(router: Router, app: App): void;
}

const services = import.meta.glob<Service>('../*/routes.ts');

/** Routes that need a later step of the path than the one that they are named after. */
const SERVED_BY = new Map([
  ['catalog', 'sources'],
  ['migrations.inspectDestination', 'projects'],
  ['migrations.record', 'projects'],
]);

function serviceOf(route: string): string {
  const [prefix = ''] = route.split('.');
  return SERVED_BY.get(route) ?? SERVED_BY.get(prefix) ?? prefix;
}

/** Each service is loaded on its first call, so launching pays for none of them. */
export function createRouter(app: App): Router {
  return new Router(serviceOf, async (name, router) => {
    (await services[`../${name}/routes.ts`]?.())?.register(router, app);
  });
}
