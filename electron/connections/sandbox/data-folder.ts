import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describeSeries, type Flavor, parseFlavor } from '@shared/sql/flavor';
import { exists, unlessMissing } from '../../core/files';
import { warnUntilSeen } from '../../core/notices';
import { seriesName } from './server-programs';

export interface DataFolder {
  /** Its name in the sandbox's folder. */
  dataFolder: string;
  isNew: boolean;
  /** The series that the folder named `data` belongs to, to be given back at the next start. */
  dataSeries: string | undefined;
}

/**
 * Where a server of this flavor keeps the sandbox's databases. A server upgrades another series' files beyond return,
 * and can damage another vendor's, so `data` stays with the series that made it and every other has its own folder.
 */
export async function dataFolderFor(flavor: Flavor, dir: string, knownSeries?: string): Promise<DataFolder> {
  const series = seriesName(flavor);
  const own = `data-${series}`;
  const [hasData, hasOwn] = await Promise.all([exists(join(dir, 'data')), exists(join(dir, own))]);
  const dataSeries = hasData ? (knownSeries ?? (await lastSeriesIn(dir))) : undefined;
  if (hasOwn) return { dataFolder: own, isNew: false, dataSeries };
  if (!hasData || dataSeries === series) return { dataFolder: 'data', isNew: !hasData, dataSeries: series };
  const maker = dataSeries ? describeSeries(parseFlavor(dataSeries)) : 'the server that made them';
  warnUntilSeen(
    `The sandbox starts afresh on ${describeSeries(flavor)}. Your earlier databases are unchanged in ` +
      `${join(dir, 'data')}. To use them, choose ${maker} under Settings, Programs.`,
  );
  return { dataFolder: own, isNew: true, dataSeries };
}

/** For a folder whose series was never recorded: the log names each server that ran, and MariaDB leaves a note. */
async function lastSeriesIn(dir: string): Promise<string | undefined> {
  const read = async (...path: string[]): Promise<string> =>
    (await unlessMissing(readFile(join(dir, ...path), 'utf8'))) ?? '';
  const ran = (await read('server.log')).match(/(?<=\bVersion: ')[^']+/g) ?? [];
  const notes = [await read('data', 'mariadb_upgrade_info'), await read('data', 'mysql_upgrade_info')];
  for (const version of [...ran.reverse(), ...notes.filter(Boolean)]) {
    const series = seriesName(parseFlavor(version));
    if (!(await exists(join(dir, `data-${series}`)))) return series;
  }
  return undefined;
}
