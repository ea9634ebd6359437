import { Alert, Text } from '@mantine/core';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { api, type Reply } from '../api.js';
import { ActionButton } from '../kit/buttons.js';
import { Section } from '../kit/page.js';
import { useSession } from '../kit/session.js';
import { Facts } from '../kit/values.js';
import { eitherOf } from '../kit/words.js';

export function Upkeep() {
  const { currency, publicUrl, temporalNamespace } = useSession();

  return (
    <>
      <Books />
      <Section
        title={t('Stalled work', '停滞的任务')}
        actions={<ActionButton label={t('Restart it now', '立即恢复')} act={() => api.call('POST /sweep')} />}
      >
        <Text size="sm">
          {t(
            'Open work with no running workflow is restarted on a schedule. Doing so now also wakes work that is waiting, and is safe: nothing happens twice.',
            '没有工作流在运行的未完成任务会被定时恢复。立即恢复还会唤醒正在等待的任务，且不会重复执行。',
          )}
        </Text>
      </Section>
      <Section title={t('Set when the site starts', '启动参数')}>
        <Facts
          rows={[
            [t('Currency', '币种'), currency],
            [t('Public address', '站点地址'), publicUrl],
            [t('Temporal namespace', 'Temporal 命名空间'), temporalNamespace],
          ]}
        />
      </Section>
    </>
  );
}

function Books() {
  const [checks, setChecks] = useState<Reply<'GET /books'>['checks']>();
  const broken = checks?.filter(({ breaches }) => breaches.length > 0);

  return (
    <Section
      title={t('The books', '账目')}
      actions={
        <ActionButton
          needs="read_only"
          label={t('Check the books', '核对账目')}
          act={() => api.call('GET /books')}
          doneMessage={false}
          onDone={(reply) => setChecks(reply.checks)}
        />
      }
    >
      <Text size="sm">
        {t('Checks that the ledger, wallets, orders and cards agree.', '检查账本、钱包、订单和卡密是否一致。')}
      </Text>
      {broken?.length === 0 && (
        <Alert color="teal">{t(`All ${checks?.length} checks passed.`, `${checks?.length} 项检查全部通过。`)}</Alert>
      )}
      {broken?.map(({ rule, rule_zh, breaches }) => (
        <Alert key={rule} color="red" title={eitherOf(rule, rule_zh)} style={{ whiteSpace: 'pre-line' }}>
          {breaches.join('\n')}
        </Alert>
      ))}
    </Section>
  );
}
