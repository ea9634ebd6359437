import { Progress, Stack } from '@mantine/core';
import { t } from '../../shared/language.js';
import type { Item } from '../api.js';
import { DialogButton } from '../kit/buttons.js';
import { useConnections } from '../kit/choices.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Status } from '../kit/status.js';
import { Note, Time } from '../kit/values.js';
import { eitherOf } from '../kit/words.js';
import { RUN_STATUSES } from './words.js';

type Run = Item<'GET /catalog-runs'>;

export function Runs({ connectionId }: { connectionId?: number }) {
  const list = usePaged('GET /catalog-runs', { query: { connection_id: connectionId, limit: 10 } }, 2000);
  const connections = useConnections().data;

  return (
    <PagedTable
      list={list}
      empty={t('No syncs or imports yet', '暂无同步或导入记录')}
      columns={[
        {
          title: t('Job', '任务'),
          cell: ({ kind, connection_id }) => (
            <>
              {kind === 'sync' ? t('Sync', '同步') : t('Import', '导入')}
              {!connectionId && <Note>{connections?.find(({ id }) => id === connection_id)?.name}</Note>}
            </>
          ),
        },
        { title: t('Status', '状态'), cell: ({ status }) => <Status of={RUN_STATUSES} value={status} /> },
        { title: t('Progress', '进度'), cell: (run) => <RunProgress run={run} /> },
        { title: t('Started', '开始时间'), cell: ({ created_at }) => <Time at={created_at} /> },
        {
          title: '',
          cell: ({ id, problems }) =>
            problems > 0 && (
              <DialogButton danger needs="read_only" size="lg" label={t(`Problems: ${problems}`, `${problems} 个问题`)}>
                {() => <Problems id={id} />}
              </DialogButton>
            ),
        },
      ]}
    />
  );
}

function RunProgress({ run: { status, stage, listed, total, done, error, error_zh } }: { run: Run }) {
  const isListing = status === 'running' && stage !== 'products';
  const share = status === 'completed' ? 100 : (100 * done) / Math.max(total, 1);

  return (
    <Stack gap={4} miw={140}>
      <Progress
        size="sm"
        value={share}
        animated={status === 'running'}
        color={status === 'failed' ? 'red' : undefined}
        aria-label={t('Progress', '进度')}
      />
      <Note>
        {eitherOf(error, error_zh) ||
          (isListing
            ? t(`Reading the supplier's list: ${listed}`, `正在读取供应商的商品列表：${listed}`)
            : t(`${done} of ${total} products`, `${done} / ${total} 个商品`))}
      </Note>
    </Stack>
  );
}

function Problems({ id }: { id: number }) {
  const list = usePaged('GET /catalog-runs/:id/problems', { params: { id } });
  return (
    <Stack>
      <PagedTable
        list={list}
        columns={[
          { title: t("Supplier's product", '供应商商品'), cell: (row) => `#${row.supplier_product_id}` },
          { title: t('Problem', '问题'), cell: (row) => eitherOf(row.problem, row.problem_zh) },
        ]}
      />
    </Stack>
  );
}
