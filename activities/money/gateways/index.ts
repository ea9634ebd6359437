import { badRequest } from '../../platform/common/errors.js';
import { oneBitPay } from './1bitpay/index.js';
import { eppay } from './eppay/index.js';
import type { Gateway } from './gateway.js';
import { payprotocol } from './payprotocol/index.js';
import { sparkpay } from './sparkpay/index.js';
import { tetheru } from './tetheru/index.js';
import { uugate } from './uugate/index.js';

export { amountToCollect, amountToSend, decimalsOf } from './coins.js';
export type * from './gateway.js';

export const gateways: readonly Gateway[] = [tetheru, uugate, sparkpay, payprotocol, eppay, oneBitPay];

export function gatewayNamed(name: string): Gateway {
  const found = gateways.find((gateway) => gateway.name === name);
  if (!found) throw badRequest(`the gateway must be one of: ${gateways.map((gateway) => gateway.name).join(', ')}`);
  return found;
}

/** Every merchant of the stand-ins has a credential that begins like this. No money stands behind it. */
const SANDBOX_PREFIX = 'waystation-sandbox-';

export function usesSandbox(settings: Record<string, unknown>): boolean {
  return Object.values(settings).some((value) => typeof value === 'string' && value.trim().startsWith(SANDBOX_PREFIX));
}
