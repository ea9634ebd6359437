import { closeRecurringCase, openUnlessDismissed } from '../cases/recurring.js';
import { both, defineFacts, type Wording } from '../common/wording.js';
import { inTransaction } from '../db/database.js';
import type { Site } from '../site.js';
import { type Mail, sendMail } from './mailer.js';

const FAILURES_BEFORE_CASE = 3;

const facts = defineFacts('link_mail', { works: () => ['Mail is going out again', '邮件已恢复发送'] });

export type LinkMailOutcome = 'sent' | 'nothing_to_send' | 'refused' | 'failed' | 'busy';

/** A kind of mail, for the case that opens while it keeps failing. */
interface Purpose {
  subject: string;
  name: Wording;
}

/** One try at a mail that someone asked for and is waiting on. */
export async function sendLinkMail(
  site: Site,
  mail: Mail,
  { subject, name }: Purpose,
  earlierFailures: number,
): Promise<LinkMailOutcome> {
  const failure = await site.gate.run('smtp', () => sendMail(site, mail));
  if (failure === 'busy') return 'busy';
  if (failure?.isBadAddress) return 'refused';

  if (!failure) {
    await closeRecurringCase(site.db, 'mail_failed', subject, facts.works());
    return 'sent';
  }

  if (earlierFailures + 1 >= FAILURES_BEFORE_CASE) {
    const reason = both(
      `${name.en} are not going out: ${failure.reason.en}`,
      `${name.zh}发送失败：${failure.reason.zh}`,
    );
    await inTransaction(site.db, (trx) => openUnlessDismissed(trx, { kind: 'mail_failed', subject, reason }));
  }
  return 'failed';
}
