import { bundle } from '../../build/bundle.js';
import { startServer } from './mariadb';

/** Builds what is stale and starts the shared server, unless TABLESMITH_TEST_URL names one. */
export default async function prepare() {
  await bundle({ ifStale: true });
  if (process.env.TABLESMITH_TEST_URL) return () => undefined;
  const server = await startServer();
  process.env.TABLESMITH_TEST_URL = server.url;
  return server.stop;
}
