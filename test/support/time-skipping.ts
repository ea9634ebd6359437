import { TestWorkflowEnvironment } from '@temporalio/testing';
import { pino } from 'pino';
import { inject } from 'vitest';
import { installRuntime } from '../../worker/runtime.js';
import { startSite } from './site.js';

/** A site on Temporal's time-skipping server. `skip('1 day')` runs every timer in that time; the database's clock stays. */
export async function startTimeSkippingSite(options = {}) {
  const executable = { type: 'existing-path', path: inject('timeSkippingServer') };

  // Or the test server would install the SDK's default runtime first.
  installRuntime(pino({ level: process.env.TEST_LOG_LEVEL ?? 'error' }));
  const server = await TestWorkflowEnvironment.createTimeSkipping({ server: { executable } });
  const shop = await startSite({
    ...options,
    env: { TEMPORAL_ADDRESS: server.address, TEMPORAL_NAMESPACE: 'default', ...options.env },
  });

  const stopSite = shop.stop;
  return Object.assign(shop, {
    skip: (duration) => server.sleep(duration),
    async stop() {
      await stopSite();
      await server.teardown();
    },
  });
}
