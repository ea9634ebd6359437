/** For a chain's own coin, the chain comes first. */
const NATIVE = new Map([
  ['tron.trx', { coin: 'TRX', network: 'TRON' }],
  ['ethereum.eth', { coin: 'ETH', network: 'Ethereum' }],
  ['bsc.bnb', { coin: 'BNB', network: 'BSC' }],
  ['ton.gram', { coin: 'GRAM', network: 'TON' }],
]);

/** `usdt.trc20` as the buyer reads it. Undefined for anything that is no trade type. */
export function tradeOf(type: string): { coin: string; network: string } | undefined {
  const [, coin, network] = /^(usd[tc])\.([a-z0-9]{2,20})$/.exec(type) ?? [];
  if (!coin || !network) return NATIVE.get(type);

  const isInitials = /^(.{3}20|ton)$/.test(network);
  return {
    coin: coin.toUpperCase(),
    network: isInitials ? network.toUpperCase() : network.charAt(0).toUpperCase() + network.slice(1),
  };
}
