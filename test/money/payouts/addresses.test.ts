import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkAddress, withoutPayee } from '../../../activities/money/payouts/destination.js';
import { PAYOUT_TRANSITIONS } from '../../../activities/money/payouts/tables.js';

const TRON = 'TFMQrPdFWuPzFRXb42sxB22ABCVL6xSopV';
const BASE58 = [...'123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz'];

// From EIP-55.
const ETHEREUM = ['0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed', '0xfB6916095ca1df60bB79Ce92cE3Ea74c37c5d359'];

test('takes well-formed addresses, without the space around them', () => {
  expect(checkAddress('TRC20', ` ${TRON}\n`)).toBe(TRON);
  for (const address of [...ETHEREUM, ETHEREUM[0].toLowerCase()]) expect(checkAddress('ERC20', address)).toBe(address);
});

test.each([
  ['TRC20', ETHEREUM[0], 'is for ERC20, not TRC20'],
  ['ERC20', TRON, 'is for TRC20, not ERC20'],
  ['ERC20', ETHEREUM[0].replace('aA', 'aa'), 'wrong checksum'],
  ['ERC20', ETHEREUM[0].slice(0, -1), '40 hex digits'],
  ['TRC20', '', 'must be T and 33'],
  ['TRC20', '1BvBMSEYstWetqTFn5Au4m4GFg7xJaNVN2', 'must be T and 33'],
  ['TRC20', 'T9yD14Nj9j7xAB4dbGeiX9h8unkKHxuWwb', 'zero address'],
  ['TRC20', 'TR7NHqjeKQxGTCi8q8ZY4pL8otSzgjLj6t', 'own contract'],
  ['ERC20', `0x${'0'.repeat(40)}`, 'zero address'],
  ['ERC20', '0xdac17f958d2ee523a2206206994597c13d831ec7', 'own contract'],
])('refuses for %s the address "%s"', (network, address, problem) => {
  expect(() => checkAddress(network, address)).toThrow(problem);
});

test('notices any one mistyped character of a Tron address', () => {
  const typo = fc.property(fc.integer({ min: 1, max: 33 }), fc.constantFrom(...BASE58), (place, character) => {
    fc.pre(TRON[place] !== character);
    expect(() => checkAddress('TRC20', TRON.slice(0, place) + character + TRON.slice(place + 1))).toThrow('checksum');
  });
  fc.assert(typo, { seed: 6, numRuns: 300 });
});

test("takes the payee out of a gateway's complaint", () => {
  const payee = { userName: '张三', bankAccount: '6222020200112233', bankBranch: '' };
  expect(withoutPayee('card 6222020200112233 is not owned by 张三', payee)).toBe('card *** is not owned by ***');
});

test('no path of statuses submits twice', () => {
  const reachable = new Set(PAYOUT_TRANSITIONS.submitting);
  for (const status of reachable) for (const next of PAYOUT_TRANSITIONS[status]) reachable.add(next);
  expect([...reachable].sort()).toEqual(['accepted', 'failed', 'paid', 'unknown']);
});
