import { Code, Stack } from '@mantine/core';
import { headlineFor } from '../../shared/error-text.js';
import { t } from '../../shared/language.js';
import { textOf } from '../../shared/value-text.js';
import type { Item } from '../api.js';
import { DialogButton } from '../kit/buttons.js';
import { useOperatorOptions } from '../kit/choices.js';
import { Filters, PeriodFilter, SelectFilter, TextFilter, useFilters } from '../kit/filters.js';
import { Page } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Status, type Statuses, statusOptions } from '../kit/status.js';
import { Facts, Note, Time } from '../kit/values.js';
import { type Glossary, wordFor } from '../kit/words.js';
import { AUDITED_ACTIONS } from './audited-actions.js';

type Entry = Item<'GET /audit-log'>;

const OUTCOMES: Statuses<Entry['outcome']> = {
  done: ['Done', '成功', 'good'],
  refused: ['Refused', '被拒绝', 'waiting'],
  failed: ['Failed', '失败', 'bad'],
  unknown: ['Unknown', '未知', 'over'],
};

const WAYS_IN: Glossary = {
  session: ['Signed in', '已登录'],
  api: ['API token', 'API 令牌'],
  admin_token: ['ADMIN_TOKEN', 'ADMIN_TOKEN'],
  setup_token: ['Setup token', '初始化令牌'],
  password: ['Password', '密码'],
  cli: ['Command line', '命令行'],
};

const requestOf = ({ action, path }: Entry) =>
  action.includes(' /') ? `${action.split(' ')[0]} ${path}` : `${action} ${path}`;

export function AuditLog() {
  const filters = useFilters();
  const list = usePaged('GET /audit-log', {
    query: {
      operator_id: filters.id('operator'),
      path: filters.text('path')?.trim(),
      outcome: filters.text<Entry['outcome']>('outcome'),
      ...filters.period,
    },
  });

  return (
    <Page
      title={t('Audit log', '操作日志')}
      about={t('Who changed what, and who looked at secrets.', '谁改了什么，谁查看了敏感内容。')}
    >
      <Filters>
        <SelectFilter name="operator" label={t('Operator', '操作员')} options={useOperatorOptions()} />
        <TextFilter name="path" label={t('Path, such as /buyers/7', '路径，例如 /buyers/7')} />
        <SelectFilter name="outcome" label={t('Outcome', '结果')} options={statusOptions(OUTCOMES)} />
        <PeriodFilter />
      </Filters>
      <PagedTable
        list={list}
        empty={t('No entries here', '暂无记录')}
        columns={[
          {
            title: t('Action', '操作'),
            cell: ({ action, subject }) => (
              <>
                {wordFor(AUDITED_ACTIONS, action)}
                <Note>{textOf(subject)}</Note>
              </>
            ),
          },
          {
            title: t('Operator', '操作员'),
            cell: ({ username, address }) => (
              <>
                {username}
                <Note>{address}</Note>
              </>
            ),
          },
          {
            title: t('Outcome', '结果'),
            cell: ({ outcome, error_code }) => (
              <>
                <Status of={OUTCOMES} value={outcome} />
                <Note>{error_code && headlineFor(error_code)}</Note>
              </>
            ),
          },
          { title: t('Time', '时间'), cell: ({ created_at }) => <Time at={created_at} /> },
          {
            title: '',
            cell: (entry) => (
              <DialogButton label={t('Details', '详情')} title={wordFor(AUDITED_ACTIONS, entry.action)} size="lg">
                {() => <Details entry={entry} />}
              </DialogButton>
            ),
          },
        ]}
      />
    </Page>
  );
}

function Details({ entry }: { entry: Entry }) {
  return (
    <Stack>
      <Facts
        rows={[
          [t('Operator', '操作员'), `${entry.username} · ${wordFor(WAYS_IN, entry.via)}`],
          [t('Request', '请求'), <code key="request">{requestOf(entry)}</code>],
          [t('Error code', '错误码'), entry.error_code],
          [t('Id of what was made or changed', '涉及对象的 ID'), entry.result_id],
        ]}
      />
      <Code block style={{ whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }}>
        {JSON.stringify(entry.details, null, 2)}
      </Code>
    </Stack>
  );
}
