import { randomUUID } from 'node:crypto';
import { Client, Connection } from '@temporalio/client';
import { TestWorkflowEnvironment } from '@temporalio/testing';
import { NativeConnection } from '@temporalio/worker';
import { expect, inject, onTestFinished, test } from 'vitest';
import { prepareNamespace } from '../../worker/namespace.js';

async function startWithAttributes(connection, namespace) {
  const searchAttributes = { OrderNumber: ['A1'], Counterparty: ['peer'], Stage: ['new'] };
  const client = new Client({ connection, namespace });
  const handle = await client.workflow.start('any', { workflowId: 'one', taskQueue: 'none', searchAttributes });
  expect((await handle.describe()).searchAttributes).toMatchObject(searchAttributes);
}

test.for([
  [1, Connection],
  [1, NativeConnection],
  [6, NativeConnection],
])('a namespace that %i copies prepare at once is usable straight away (%$)', async ([copies, kind]) => {
  const connection = await kind.connect({ address: inject('temporalAddress') });
  onTestFinished(() => connection.close());
  const namespace = randomUUID();

  await Promise.all(Array.from({ length: copies }, () => prepareNamespace(connection, namespace)));

  await startWithAttributes(connection, namespace);
});

test('the time-skipping server is prepared too, any number of times', async () => {
  const executable = { type: 'existing-path', path: inject('timeSkippingServer') } as const;
  const environment = await TestWorkflowEnvironment.createTimeSkipping({ server: { executable } });
  onTestFinished(() => environment.teardown());

  await prepareNamespace(environment.nativeConnection, 'first');
  await prepareNamespace(environment.connection, 'second');

  await startWithAttributes(environment.connection, 'second');
});
