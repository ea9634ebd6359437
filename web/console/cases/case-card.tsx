import { Group, Paper, Stack, Text } from '@mantine/core';
import { t } from '../../shared/language.js';
import type { Item } from '../api.js';
import { Actions } from '../kit/page.js';
import { useMay } from '../kit/session.js';
import { Tag } from '../kit/status.js';
import { Facts, Note, Time, To } from '../kit/values.js';
import { actorName, eitherOf, wordFor } from '../kit/words.js';
import { OriginOfPayout } from '../payouts/origin.js';
import { adviceOn } from '../procurements/advice.js';
import { CaseAction } from './case-action.js';
import { CASE_DETAILS, CASE_KINDS } from './words.js';

type Case = Item<'GET /cases'>;

/** The details that name something with a screen of its own. */
const LINKS = [
  ['procurement_id', '/procurements', 'Purchase', '采购单'],
  ['connection_id', '/connections', 'Supplier', '供应商'],
  ['product_id', '/products', 'Product', '商品'],
  ['payment_id', '/payments', 'Payment', '收款'],
  ['payout_id', '/payouts', 'Payout', '出款'],
  ['buyer_id', '/buyers', 'Buyer', '买家'],
  ['reconciliation_id', '/reconciliations', 'Report', '对账报告'],
] as const;

export function CaseCard({ item, isOnOrder }: { item: Case; isOnOrder?: boolean }) {
  const kind = wordFor(CASE_KINDS, item.kind);
  const mayApprove = useMay(item.details.needs_owner ? 'owner' : 'read_only');
  const actions = item.actions.filter(({ name }) => name !== 'approve' || mayApprove);

  return (
    <Paper component="article" aria-label={kind} withBorder p="sm">
      <Stack gap="xs">
        <Group justify="space-between" gap="xs">
          <Tag tone={item.status === 'open' ? 'waiting' : 'over'}>{kind}</Tag>
          <Note>
            <To to={`/cases/${item.id}`}>
              <Time at={item.opened_at} ago />
            </To>
          </Note>
        </Group>
        <Grounds item={item} />
        {item.status === 'closed' && (
          <Note>
            {t('Closed', '已关闭')} <Time at={item.closed_at} /> · {actorName(item.closed_by)} ·{' '}
            {eitherOf(item.resolution, item.resolution_zh)}
          </Note>
        )}
        <Group justify="space-between" gap="xs">
          <Actions>
            {actions.map((action) => (
              <CaseAction key={action.name} {...action} about={<Grounds item={item} />} />
            ))}
          </Actions>
          <Group gap="sm" fz="sm">
            {item.order_id && !isOnOrder && <To to={`/orders/${item.order_id}`}>{t('Order', '订单')} →</To>}
            {LINKS.filter(([detail]) => item.details[detail]).map(([detail, path, english, chinese]) => (
              <To key={detail} to={`${path}/${item.details[detail]}`}>
                {t(english, chinese)} →
              </To>
            ))}
          </Group>
        </Group>
      </Stack>
    </Paper>
  );
}

/** All that an operator needs in order to decide. */
function Grounds({ item: { kind, status, reason, reason_zh, details } }: { item: Case }) {
  const advice = kind === 'purchase_failed' && status === 'open' && adviceOn(reason);
  const facts = Object.entries(CASE_DETAILS).flatMap(([name, label]) =>
    details[name] ? [[t(...label), String(details[name])] as const] : [],
  );

  return (
    <Stack gap={6}>
      <Text size="sm">{t(reason, reason_zh)}</Text>
      {advice && (
        <Text size="sm" fw={600}>
          {advice}
        </Text>
      )}
      {facts.length > 0 && <Facts rows={facts} />}
      {kind === 'payout_approval' && status === 'open' && <OriginOfPayout id={Number(details.payout_id)} />}
    </Stack>
  );
}
