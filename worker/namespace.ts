import { setTimeout as sleep } from 'node:timers/promises';
import { status } from '@grpc/grpc-js';
import { type Connection, isGrpcServiceError } from '@temporalio/client';
import { msToTs } from '@temporalio/common';

const SEARCH_ATTRIBUTES = ['OrderNumber', 'Counterparty', 'Stage'];

type Services = Pick<Connection, 'workflowService' | 'operatorService'>;

const RETENTION = '7 days';
const KEYWORD = 2;
const PATIENCE_MS = 90_000;

/**
 * Creates the namespace and its search attributes where they are missing, and returns once workflows can use them.
 * Any number of copies may call it at once. A namespace that is already complete needs no administrator's rights.
 */
export async function prepareNamespace(connection: Services, namespace: string): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  for (let pauseMs = 20; ; pauseMs = Math.min(pauseMs * 2, 1000)) {
    const obstacle = await takeNextStep(connection, namespace);
    if (obstacle === undefined) return;
    if (Date.now() > deadline) throw new Error(`The Temporal namespace "${namespace}" is not usable: ${obstacle}`);
    await sleep(pauseMs);
  }
}

/** Says what still stands in the way, if anything. A cluster's caches take some seconds to show each change. */
async function takeNextStep(connection: Services, namespace: string): Promise<string | undefined> {
  const query = SEARCH_ATTRIBUTES.map((name) => `${name} = "none"`).join(' AND ');
  try {
    await connection.workflowService.listWorkflowExecutions({ namespace, query, pageSize: 1 });
    return undefined;
  } catch (error) {
    if (!isGrpcServiceError(error)) throw error;
    switch (error.code) {
      case status.NOT_FOUND:
        await createNamespace(connection, namespace);
        return error.message;
      case status.INVALID_ARGUMENT:
        await addSearchAttributes(connection, namespace);
        return error.message;
      case status.UNIMPLEMENTED:
        // The time-skipping server cannot list workflows, and takes any namespace.
        await addSearchAttributes(connection, namespace);
        return undefined;
      default:
        throw explain(error, `list the workflows of "${namespace}"`, 'Check TEMPORAL_NAMESPACE and the credentials.');
    }
  }
}

async function createNamespace(connection: Services, namespace: string): Promise<void> {
  try {
    await connection.workflowService.registerNamespace({
      namespace,
      workflowExecutionRetentionPeriod: msToTs(RETENTION),
    });
  } catch (error) {
    if (lostRace(error)) return;
    throw explain(error, `create the namespace "${namespace}"`, 'Have its administrator create it.');
  }
}

async function addSearchAttributes(connection: Services, namespace: string): Promise<void> {
  try {
    const { customAttributes } = await connection.operatorService.listSearchAttributes({ namespace }).catch(noneKnown);
    const missing = SEARCH_ATTRIBUTES.filter((name) => !(name in customAttributes));
    if (missing.length === 0) return;
    const searchAttributes = Object.fromEntries(missing.map((name) => [name, KEYWORD]));
    await connection.operatorService.addSearchAttributes({ namespace, searchAttributes });
  } catch (error) {
    if (lostRace(error)) return;
    const advice = `Have its administrator add these, of type Keyword: ${SEARCH_ATTRIBUTES.join(', ')}.`;
    throw explain(error, `add search attributes to "${namespace}"`, advice);
  }
}

function noneKnown(error: unknown) {
  if (isGrpcServiceError(error) && error.code === status.UNIMPLEMENTED) return { customAttributes: {} };
  throw error;
}

/** Another copy made the same change first, or is making it. The next look shows which. */
function lostRace(error: unknown): boolean {
  return (
    isGrpcServiceError(error) && [status.ALREADY_EXISTS, status.UNAVAILABLE, status.NOT_FOUND].includes(error.code)
  );
}

function explain(error: unknown, action: string, advice: string): unknown {
  const refusals = [status.PERMISSION_DENIED, status.UNAUTHENTICATED, status.UNIMPLEMENTED];
  if (!isGrpcServiceError(error) || !refusals.includes(error.code)) return error;
  return new Error(`Temporal would not let us ${action} (${error.message}). ${advice}`, { cause: error });
}
