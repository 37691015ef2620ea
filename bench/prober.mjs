import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData as url } from 'node:worker_threads';
import { now } from './measure.mjs';

// Asks for one URL again and again. When it is told to stop, it answers with the longest that a reply took.

let [slowest, stopped] = [0, false];
parentPort.once('message', () => (stopped = true));
while (!stopped) {
  const start = now();
  await new Promise((resolve, reject) =>
    get(url, { agent: false }, (reply) => resolve(reply.resume())).on('error', reject),
  );
  slowest = Math.max(slowest, now() - start);
  await sleep(50);
}
parentPort.postMessage(slowest);
