import { badRequest } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import { oneBitPay } from './1bitpay/index.js';
import { bepusdt } from './bepusdt/index.js';
import { epay } from './epay/index.js';
import { eppay } from './eppay/index.js';
import { epusdt } from './epusdt/index.js';
import type { Gateway } from './gateway.js';
import { payprotocol } from './payprotocol/index.js';
import { sparkpay } from './sparkpay/index.js';
import { tetheru } from './tetheru/index.js';
import { uugate } from './uugate/index.js';

export { amountToCollect, amountToSend, decimalsOf } from './coins.js';
export { reasonOf } from './common/outcomes.js';
export type * from './gateway.js';

export const gateways: readonly Gateway[] = [
  tetheru,
  uugate,
  sparkpay,
  payprotocol,
  eppay,
  oneBitPay,
  epay,
  bepusdt,
  epusdt,
];

export function gatewayNamed(name: string): Gateway {
  const found = gateways.find((gateway) => gateway.name === name);
  if (found) return found;

  const names = gateways.map((gateway) => gateway.name).join(', ');
  throw badRequest(both(`the gateway must be one of: ${names}`, `支付网关必须是以下之一：${names}`));
}

/** Every merchant of the stand-ins has a credential that begins like this. No money stands behind it. */
const SANDBOX_PREFIX = 'waystation-sandbox-';

/** Whether a channel's money is make-believe: a stand-in's, or that of the vendor's own test site. */
export function usesSandbox(gateway: Gateway, settings: Record<string, unknown>): boolean {
  const isMadeUp = (value: unknown) => typeof value === 'string' && value.trim().startsWith(SANDBOX_PREFIX);
  return Object.values(settings).some(isMadeUp) || gateway.isTestMode?.(settings) === true;
}
