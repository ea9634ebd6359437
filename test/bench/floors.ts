import { randomUUID } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { Client } from '@temporalio/client';
import { NativeConnection, Worker } from '@temporalio/worker';
import { pino } from 'pino';
import { freePort } from '../../cli/embedded/ports.js';
import { ensureDatabase } from '../../cli/servers.js';
import { installRuntime } from '../../worker/runtime.js';
import { inLanes, untilAnswering } from '../rig/cluster.js';
import { CLIENTS, median, millisecondsOf, perSecond } from './workloads.js';

export async function startSalesFloor(cluster, cards) {
  const [port, secret] = [await freePort(), randomUUID()];
  const env = {
    DATABASE_URL: await ensureDatabase(cluster.postgres.url, 'floor'),
    PORT: port,
    SECRET: secret,
    CARDS: cards,
  };
  cluster.run('floor', ['test/bench/sales-floor.mjs'], env);

  const url = `http://127.0.0.1:${port}`;
  await untilAnswering(`${url}/readyz`);
  return { urls: [url], credential: { api_key: 'floor', api_secret: secret }, skuId: 1 };
}

/** The floors W and w: a workflow with one empty activity. */
export async function startWorkflowFloor(cluster) {
  installRuntime(pino({ level: 'error' }));
  const connection = await NativeConnection.connect({ address: cluster.temporal.address });
  const worker = await Worker.create({
    connection,
    taskQueue: 'floor',
    workflowsPath: fileURLToPath(new URL('./empty-workflow.mjs', import.meta.url)),
    activities: { doNothing: async () => undefined },
  });
  const running = worker.run();
  const runOne = () =>
    new Client({ connection }).workflow.execute('empty', { taskQueue: 'floor', workflowId: randomUUID() });

  return {
    rate: (count) => perSecond(count, () => inLanes(count, CLIENTS, runOne)),
    time: async (count) => median(await inLanes(count, 1, () => millisecondsOf(runOne))),
    async stop() {
      worker.shutdown();
      await running;
      await connection.close();
    },
  };
}
