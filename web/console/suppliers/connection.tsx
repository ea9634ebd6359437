import { Alert, SimpleGrid } from '@mantine/core';
import { useLocation } from 'wouter';
import { t } from '../../shared/language.js';
import { ApiError } from '../../shared/request.js';
import { Failure, Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { ActionButton, FormButton, LinkButton } from '../kit/buttons.js';
import { Page, Section } from '../kit/page.js';
import { useRouteId } from '../kit/route-id.js';
import { Facts, Money, Time, To } from '../kit/values.js';
import { EditConnectionButton } from './connection-form.js';
import { ConnectionStatus, TestButton } from './connections.js';
import { PricingButton } from './pricing.js';
import { Runs } from './runs.js';
import { type Connection, ROUNDINGS } from './words.js';

export function ConnectionPage() {
  const params = { id: useRouteId() };
  const query = api.useRead('GET /connections/:id', { params });

  return (
    <Loaded query={query}>
      {(connection) => (
        <Page
          title={connection.name}
          badge={<ConnectionStatus connection={connection} />}
          back={{ to: '/connections', label: t('Site connections', '站点连接') }}
          actions={
            <LinkButton primary to={`/mappings?tab=browse&connection=${params.id}`}>
              {t('Browse its goods', '浏览商品')}
            </LinkButton>
          }
        >
          {connection.problem && (
            <Failure
              error={
                new ApiError(424, connection.problem.code, connection.problem.message, connection.problem.message_zh)
              }
            />
          )}
          <SimpleGrid cols={{ base: 1, lg: 2 }}>
            <Access connection={connection} />
            <Pricing connection={connection} />
          </SimpleGrid>
          <Section
            title={t('Syncs and imports', '同步与导入')}
            actions={
              <ActionButton
                label={t('Sync now', '立即同步')}
                act={() => api.call('POST /connections/:id/sync', { params })}
                doneMessage={t('The sync has started', '已开始同步')}
              />
            }
          >
            <Runs connectionId={params.id} />
          </Section>
        </Page>
      )}
    </Loaded>
  );
}

function Access({ connection }: { connection: Connection }) {
  const [, navigate] = useLocation();
  const params = { id: connection.id };
  const setEnabled = (is_enabled: boolean) => api.call('PATCH /connections/:id', { params, body: { is_enabled } });

  const actions = (
    <>
      <TestButton id={connection.id} />
      <EditConnectionButton connection={connection} />
      {connection.status === 'disabled' ? (
        <ActionButton label={t('Enable', '启用')} act={() => setEnabled(true)} />
      ) : (
        <FormButton
          label={t('Disable', '停用')}
          explanation={t(
            "This supplier's goods go off sale. Purchases that are under way carry on.",
            '该供应商的商品将下架，进行中的采购不受影响。',
          )}
          act={() => setEnabled(false)}
        />
      )}
      <FormButton
        danger
        label={t('Delete', '删除')}
        explanation={t(
          'Only a connection with no goods or purchases can be deleted.',
          '只能删除没有商品和采购单的连接。',
        )}
        act={() => api.call('DELETE /connections/:id', { params })}
        onDone={() => navigate('/connections')}
      />
    </>
  );

  return (
    <Section title={t('Connection', '连接')} actions={actions}>
      <Facts
        rows={[
          [t('Site address', '站点地址'), connection.site_url],
          ['API Key', connection.api_key],
          [t('Our balance', '我方余额'), <Money amount={connection.balance} currency={connection.currency} />],
          [t('Last reached', '最近连通'), <Time at={connection.pinged_at} />],
          [t('Goods', '商品'), <To to={`/mappings?connection=${params.id}`}>{t('See mappings', '查看映射')}</To>],
          [
            t('Purchases', '采购'),
            <To to={`/procurements?connection=${params.id}`}>{t('See orders', '查看采购单')}</To>,
          ],
        ]}
      />
    </Section>
  );
}

function Pricing({ connection }: { connection: Connection }) {
  return (
    <Section title={t('Pricing', '定价')} actions={<PricingButton connection={connection} />}>
      {connection.needs_exchange_rate && (
        <Alert color="orange">
          {t(
            `This supplier charges in ${connection.currency}. Set an exchange rate before selling its goods.`,
            `该供应商以 ${connection.currency} 计价，设置汇率后才能销售其商品。`,
          )}
        </Alert>
      )}
      <Facts
        rows={[
          [t("Supplier's currency", '供应商币种'), connection.currency],
          [t('Exchange rate', '汇率'), connection.exchange_rate],
          [t('Markup', '加价比例'), `${connection.markup_percent}%`],
          [t('Then add', '固定加价'), <Money amount={connection.markup_fixed} />],
          [t('Rounding', '取整方式'), t(...ROUNDINGS[connection.rounding])],
        ]}
      />
    </Section>
  );
}
