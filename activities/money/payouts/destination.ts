import { z } from 'zod';
import { evmAddress, isSameAddress, tronAddress } from '../../platform/common/addresses.js';
import { badRequest, parseOrRefuse, Refusal } from '../../platform/common/errors.js';
import { wordIssues } from '../../platform/common/issues.js';
import { both, type Wording } from '../../platform/common/wording.js';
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

const invalidAddress = ({ en, zh }: Wording) =>
  new Refusal(400, 'invalid_address', both(`address: ${en}`, `收款地址：${zh}`));

export function checkAddress(network: keyof typeof CHAINS, given: string): string {
  const other = network === 'TRC20' ? 'ERC20' : 'TRC20';
  if (CHAINS[other].format.safeParse(given).success)
    throw invalidAddress(both(`is for ${other}, not ${network}`, `这是 ${other} 地址，不是 ${network} 地址`));

  const { format, deadEnds } = CHAINS[network];
  const { data: address, error } = format.safeParse(given);
  if (error) throw invalidAddress(wordIssues(error));
  if (deadEnds.some((deadEnd) => isSameAddress(deadEnd, address))) {
    throw invalidAddress(
      both(
        "is the zero address or the token's own contract, from which nobody can get the coins back",
        '这是零地址或代币合约地址，转入后无法找回',
      ),
    );
  }
  return address;
}

export function checkDestination(
  { payeeFields }: Gateway,
  { network, address, payee }: Partial<Destination> & { network: PayoutNetwork },
): Destination {
  if (network !== 'BANK') {
    if (payee)
      throw badRequest(
        both(`payee: is only for BANK; ${network} takes an address`, `${network} 只需填写收款地址，无需银行信息`),
      );
    return { address: checkAddress(network, address ?? '') };
  }
  if (address)
    throw badRequest(
      both('address: is not used for BANK; give the card in payee', '转到银行卡时无需收款地址，请填写银行信息'),
    );
  if (!payeeFields) throw badRequest(both('network: this channel does not pay to banks', '该渠道不支持转到银行卡'));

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
