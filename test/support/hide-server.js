// Loaded into the app with --import, so that it runs as on a machine where no database server is installed.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { accessSync } = fs;
fs.accessSync = (path, mode) => accessSync(/(mariadbd|mysqld)(\.exe)?$/.test(path) ? `${path}.absent` : path, mode);
syncBuiltinESMExports();
