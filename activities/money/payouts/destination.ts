import { z } from 'zod';
import { evmAddress, isSameAddress, tronAddress } from '../../platform/common/addresses.js';
import { badRequest, parseOrRefuse, Refusal } from '../../platform/common/errors.js';
import type { Gateway, PayoutNetwork } from '../gateways/index.js';

export interface Destination {
  address: string;
  payee?: Record<string, string>;
}

/** Coins sent to the zero address, or to USDT's own contract, are gone. */
const CHAINS = {
  TRC20: {
    format: tronAddress,
    deadEnds: ['T9yD14Nj9j7xAB4dbGeiX9h8unkKHxuWwb', 'TR7NHqjeKQxGTCi8q8ZY4pL8otSzgjLj6t'],
  },
  ERC20: {
    format: evmAddress,
    deadEnds: ['0x0000000000000000000000000000000000000000', '0xdAC17F958D2ee523a2206206994597C13D831ec7'],
  },
};

const invalidAddress = (problem: string) => new Refusal(400, 'invalid_address', `address: ${problem}`);

export function checkAddress(network: keyof typeof CHAINS, given: string): string {
  const other = network === 'TRC20' ? 'ERC20' : 'TRC20';
  if (CHAINS[other].format.safeParse(given).success) throw invalidAddress(`is for ${other}, not ${network}`);

  const { format, deadEnds } = CHAINS[network];
  const { data: address, error } = format.safeParse(given);
  if (error) throw invalidAddress(error.issues.map((issue) => issue.message).join('; '));
  if (deadEnds.some((deadEnd) => isSameAddress(deadEnd, address))) {
    throw invalidAddress("is the zero address or the token's own contract, from which nobody can get the coins back");
  }
  return address;
}

export function checkDestination(
  { payeeFields }: Gateway,
  { network, address, payee }: Partial<Destination> & { network: PayoutNetwork },
): Destination {
  if (network !== 'BANK') {
    if (payee) throw badRequest(`payee: is only for BANK; ${network} takes an address`);
    return { address: checkAddress(network, address ?? '') };
  }
  if (address) throw badRequest('address: is not used for BANK; give the card in payee');
  if (!payeeFields) throw badRequest('network: this channel does not pay to banks');

  const checked = parseOrRefuse(z.object({ payee: payeeFields }), { payee: payee ?? {} }).payee;
  return { address: `****${checked.bankAccount?.slice(-4) ?? ''}`, payee: checked };
}

/** A gateway's complaint may quote what it was sent. */
export function withoutPayee(text: string, payee: Destination['payee']): string {
  return Object.values(payee ?? {})
    .filter((value) => value.length > 1)
    .sort((left, right) => right.length - left.length)
    .reduce((rest, value) => rest.replaceAll(value, '***'), text);
}
