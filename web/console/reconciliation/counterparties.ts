import { t } from '../../shared/language.js';
import { useChannelOptions, useConnectionOptions } from '../kit/choices.js';

/** Suppliers and payment channels in one list. Each value is the ledger's name for it, such as `supplier:3`. */
export function useCounterparties() {
  const suppliers = useConnectionOptions();
  const channels = useChannelOptions();

  return [
    ...suppliers.map(({ value, label }) => ({
      value: `supplier:${value}`,
      label: t('Supplier: ', '供应商：') + label,
    })),
    ...channels.map(({ value, label }) => ({ value: `channel:${value}`, label: t('Channel: ', '支付渠道：') + label })),
  ];
}

export function idsOf(account = ''): { connection_id?: number; channel_id?: number } {
  const [kind, id] = account.split(':');
  if (!id) return {};
  return kind === 'supplier' ? { connection_id: Number(id) } : { channel_id: Number(id) };
}
