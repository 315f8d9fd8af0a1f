import { parentPort, workerData } from 'node:worker_threads';
import { unlockKey } from './key-formats';

parentPort?.postMessage(await unlockKey(workerData.text, workerData.passphrase));
