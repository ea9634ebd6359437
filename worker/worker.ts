import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from '@temporalio/client';
import { NativeConnection, Worker } from '@temporalio/worker';
import { createActivities } from '../activities/index.js';
import { messageOf } from '../activities/platform/common/errors.js';
import type { Site } from '../activities/platform/site.js';
import { loadWorkflowBundle } from './bundle.js';
import { prepareNamespace } from './namespace.js';
import { startRelay } from './relay.js';
import { installRuntime } from './runtime.js';
import { keepSchedules } from './schedule-keeper.js';

const CONNECT_ATTEMPTS = 30;

export interface RunningWorker {
  temporal: Client;
  /** Rejects if the worker fails by itself, after which the process should exit. */
  done: Promise<void>;
  stop(): Promise<void>;
}

/** Runs the workflows, their activities, the outbox relay and the schedules. */
export async function startWorker(site: Site, { withSchedules = true } = {}): Promise<RunningWorker> {
  const { namespace, taskQueue } = site.config.temporal;
  installRuntime(site.log);

  const connection = await connect(site);
  await prepareNamespace(connection, namespace).catch(async (error) => {
    await connection.close();
    throw error;
  });
  const temporal = new Client({ connection, namespace });

  const worker = await Worker.create({
    connection,
    namespace,
    taskQueue,
    workflowBundle: await loadWorkflowBundle(),
    activities: {
      ...createActivities(site, temporal),
      ...(!withSchedules && { updateSchedules: async () => undefined }),
    },
    maxCachedWorkflows: 500,
    // Far more than the gate lets any one counterparty hold.
    maxConcurrentWorkflowTaskExecutions: 200,
    maxConcurrentLocalActivityExecutions: 200,
    maxConcurrentActivityTaskExecutions: 100,
    // How long a dead worker's workflows wait before another takes them. Any shorter, and a busy server's own delay
    // passes for a death, which costs a second dispatch and a replay.
    stickyQueueScheduleToStartTimeout: '10s',
    shutdownGraceTime: '10s',
  });

  const done = worker.run();
  const helpers = [startRelay(site, temporal), ...(withSchedules ? [keepSchedules(site, connection, temporal)] : [])];

  return {
    temporal,
    done,
    async stop() {
      await Promise.all(helpers.map((helper) => helper.stop()));
      if (worker.getState() === 'RUNNING') worker.shutdown();
      await done;
      await connection.close();
    },
  };
}

async function connect({ config, log }: Site): Promise<NativeConnection> {
  const { address, tls, apiKey } = config.temporal;

  for (let attempt = 1; ; attempt += 1) {
    try {
      return await NativeConnection.connect({ address, tls, apiKey });
    } catch (error) {
      const problem = `cannot reach Temporal at TEMPORAL_ADDRESS ${address}: ${messageOf(error)}`;
      if (attempt === CONNECT_ATTEMPTS) throw new Error(problem);
      log.warn(problem);
      await sleep(1000);
    }
  }
}
