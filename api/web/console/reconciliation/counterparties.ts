import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { useConnections } from '../suppliers/choices.js';

/** Suppliers and payment channels in one list. Each value is the ledger's name for it, such as `supplier:3`. */
export function useCounterparties() {
  const suppliers = useConnections().data ?? [];
  const channels = api.useRead('GET /channels').data?.items ?? [];

  return [
    ...suppliers.map(({ id, name }) => ({ value: `supplier:${id}`, label: t('Supplier: ', '供应商：') + name })),
    ...channels.map(({ id, name }) => ({ value: `channel:${id}`, label: t('Channel: ', '支付渠道：') + name })),
  ];
}

export function idsOf(account = ''): { connection_id?: number; channel_id?: number } {
  const [kind, id] = account.split(':');
  if (!id) return {};
  return kind === 'supplier' ? { connection_id: Number(id) } : { channel_id: Number(id) };
}
