import { messageOf } from '../../activities/platform/common/errors.js';
import { outboxBacklog } from '../../activities/platform/outbox/outbox.js';
import type { Site } from '../../activities/platform/site.js';
import { type Finding, ok, PROBE_TIMEOUT_MS, problem } from './finding.js';

const WORKFLOW_QUEUE = 1;
const MAX_OUTBOX_LAG_SECONDS = 60;

export async function checkTemporal({ config }: Site): Promise<Finding[]> {
  const { address, tls, apiKey, namespace, taskQueue } = config.temporal;
  if (!address) return [problem('TEMPORAL_ADDRESS is not set, and "waystation serve" is not running')];

  const { Connection } = await import('@temporalio/client');
  const connection = Connection.lazy({ address, tls, apiKey });
  try {
    const { pollers } = await connection.withDeadline(Date.now() + PROBE_TIMEOUT_MS, () =>
      connection.workflowService.describeTaskQueue({
        namespace,
        taskQueue: { name: taskQueue },
        taskQueueType: WORKFLOW_QUEUE,
      }),
    );
    return [
      pollers.length > 0
        ? ok(`${address}, namespace ${namespace}; workers seen in the last five minutes: ${pollers.length}`)
        : problem(`no worker has polled the queue ${taskQueue} of ${namespace} in the last five minutes`),
    ];
  } catch (error) {
    return [problem(`${address}, namespace ${namespace}: ${messageOf(error)}`)];
  } finally {
    await connection.close();
  }
}

export async function checkOutbox({ db }: Site): Promise<Finding[]> {
  const { waiting, lag_seconds } = await outboxBacklog(db);
  if (lag_seconds < MAX_OUTBOX_LAG_SECONDS) return [ok('no message is overdue')];
  return [problem(`${waiting} messages wait for a worker, the oldest for ${Math.round(lag_seconds)} s`)];
}
