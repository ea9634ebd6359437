import { DefaultLogger, makeTelemetryFilterString, Runtime } from '@temporalio/worker';
import type { Logger } from 'pino';
import { messageOf } from '../activities/platform/common/errors.js';

let isRuntimeInstalled = false;

/** The SDK has one runtime for the whole process, so it logs through the first site that starts a worker. */
export function installRuntime(log: Logger): void {
  if (isRuntimeInstalled) return;
  isRuntimeInstalled = true;

  Runtime.install({
    // The command decides the order in which things stop.
    shutdownSignals: [],
    logger: new DefaultLogger('WARN', ({ level, message, meta }) => {
      const fields = {
        workflow: meta?.workflowId,
        activity: meta?.activityType,
        reason: meta?.error && messageOf(meta.error),
      };
      log[level === 'ERROR' ? 'error' : 'warn'](fields, message);
    }),
    telemetryOptions: {
      logging: { filter: makeTelemetryFilterString({ core: 'ERROR', other: 'ERROR' }), forward: {} },
    },
  });
}
