import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '@temporalio/client';
import type { NativeConnection } from '@temporalio/worker';
import { SWEEP_SCHEDULE_ID, updateSchedules } from '../activities/oversight/schedules/update.js';
import { messageOf } from '../activities/platform/common/errors.js';
import { sweepNow } from '../activities/platform/outbox/schedules.js';
import type { Site } from '../activities/platform/site.js';
import { subjects } from '../activities/subjects.js';
import { prepareNamespace } from './namespace.js';

const CHECK_EVERY_MS = 15_000;
const RETRY_MS = 2000;
const CALL_TIMEOUT_MS = 20_000;

/**
 * Sets up the schedules and sweeps, at the start and again if Temporal has lost its data.
 * This is the one timer outside Temporal, because it is what brings Temporal's own timers back.
 */
export function keepSchedules(site: Site, connection: NativeConnection, temporal: Client): { stop(): Promise<void> } {
  const stopping = new AbortController();
  let isSetUp = false;
  let namespaceId: string | null | undefined;

  async function check(): Promise<void> {
    const { namespace } = site.config.temporal;

    // The data may be lost in the middle of a set-up, whose last steps then succeed on the new data.
    const described = await connection.workflowService.describeNamespace({ namespace }).catch(() => undefined);
    const id = described?.namespaceInfo?.id;
    isSetUp &&= id === namespaceId;
    isSetUp &&= await temporal.schedule
      .getHandle(SWEEP_SCHEDULE_ID)
      .describe()
      .then(Boolean, () => false);
    if (isSetUp) return;

    namespaceId = id;
    await prepareNamespace(connection, namespace);
    await updateSchedules(site, temporal, subjects);
    await sweepNow(site.db);
    isSetUp = true;
  }

  async function run(): Promise<void> {
    const { signal } = stopping;
    while (!signal.aborted) {
      await temporal
        .withAbortSignal(signal, () => temporal.withDeadline(Date.now() + CALL_TIMEOUT_MS, check))
        .catch((error) => signal.aborted || site.log.warn({ reason: messageOf(error) }, 'cannot set up the schedules'));
      await sleep(isSetUp ? CHECK_EVERY_MS : RETRY_MS, undefined, { signal }).catch(() => undefined);
    }
  }
  const running = run();

  return {
    async stop() {
      stopping.abort();
      await running;
    },
  };
}
