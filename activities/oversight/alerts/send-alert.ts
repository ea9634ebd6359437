import type { Selectable } from 'kysely';
import type { CaseTables } from '../../platform/cases/cases.js';
import { isRefusal } from '../../platform/common/errors.js';
import { randomHex } from '../../platform/common/ids.js';
import { generalSettings } from '../../platform/settings/general.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { type Destination, readDestination } from './destinations.js';
import type { AlertStatus } from './tables.js';
import { type Notice, sendNotice } from './targets.js';

/** With the workflow's waits, about a day. */
const MAX_ATTEMPTS = 30;

const WORDS = {
  en: {
    title: (id: number, kind: string) => `A case needs you (#${id} ${kind})`,
    test: 'This is a test. Alerts will reach you here.',
  },
  zh: { title: (id: number) => `有待办事项需要处理（#${id}）`, test: '这是一条测试消息，告警将发送到这里。' },
};

export interface AlertAttempt {
  status: AlertStatus | 'busy';
  attempts: number;
}

/** One attempt. Why it failed stays in the database, since a server's answer may quote an address. */
export async function sendAlert(site: Site, alertId: number): Promise<AlertAttempt> {
  const { db } = site;
  const alert = await db.selectFrom('alerts').selectAll().where('id', '=', alertId).executeTakeFirst();
  if (alert?.status !== 'pending') return { status: alert?.status ?? 'dropped', attempts: alert?.attempts ?? 0 };

  const update = db.updateTable('alerts').where('id', '=', alertId).where('status', '=', 'pending');
  const about = await db.selectFrom('cases').selectAll().where('id', '=', alert.case_id).executeTakeFirst();
  const destination = await readDestination(site, alert.destination_id).catch((error) => {
    if (!isRefusal(error, 'not_found')) throw error;
  });

  if (about?.status !== 'open' || !destination?.is_enabled) {
    await update.set({ status: 'dropped' }).execute();
    return { status: 'dropped', attempts: alert.attempts };
  }

  const notice = await noticeOf(site, destination, about);
  const sent = await site.gate.run(`alert:${destination.id}`, () => notify(site, destination, notice));
  if (sent === 'busy') return { status: 'busy', attempts: alert.attempts };

  const attempts = alert.attempts + 1;
  const afterFailure = attempts < MAX_ATTEMPTS ? 'pending' : 'given_up';
  const status = sent.ok ? 'sent' : afterFailure;
  await update.set({ status, attempts, last_error: sent.problem, last_error_zh: sent.problem_zh }).execute();
  return { status, attempts };
}

export async function testDestination(site: Site, id: number) {
  const destination = await readDestination(site, id);
  const { site_name } = await readSettings(site, generalSettings);
  const { test } = WORDS[destination.language];

  return notify(site, destination, {
    id: `test-${randomHex(8)}`,
    title: test,
    text: `[${site_name}] ${test}`,
    facts: { event: 'test', site: site_name },
  });
}

async function notify(site: Site, destination: Destination, notice: Notice) {
  const failure = await sendNotice(site, destination.target, notice);
  const [problem, problem_zh] = [failure?.en ?? null, failure?.zh ?? null];
  await site.db
    .updateTable('alert_destinations')
    .set({ last_error: problem, last_error_zh: problem_zh, last_sent_at: problem ? undefined : site.now() })
    .where('id', '=', destination.id)
    .execute();
  return { ok: !problem, problem, problem_zh };
}

async function noticeOf(site: Site, destination: Destination, about: Selectable<CaseTables['cases']>): Promise<Notice> {
  const { site_name } = await readSettings(site, generalSettings);
  const { id, kind, subject, order_id, opened_at } = about;
  const reason = destination.language === 'zh' ? about.reason_zh : about.reason;
  const title = WORDS[destination.language].title(id, kind);

  return {
    // The time keeps apart the cases of two sites, and those made before and after a restore.
    id: `case-${id}-${opened_at.getTime()}-${destination.id}`,
    title,
    text: `[${site_name}] ${title}\n${reason}\n${site.config.publicUrl}/admin/cases/${id}`,
    facts: { event: 'case_opened', site: site_name, case: { id, kind, subject, reason, order_id, opened_at } },
  };
}
