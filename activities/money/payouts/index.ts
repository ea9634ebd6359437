import { withHeartbeat } from '../../platform/common/heartbeat.js';
import type { Site } from '../../platform/site.js';
import { defineSubject } from '../../platform/subject.js';
import { PAYOUT_CHECKS } from './audit.js';
import { checkPayout } from './check.js';
import { collectFunds } from './cosigner/collect.js';
import { reviewSignatureRequests } from './cosigner/review.js';
import { cosignerSchedules } from './cosigner/setup.js';
import { signTransfer } from './cosigner/sign.js';
import { loadPayout } from './state.js';
import { submitPayout } from './submit.js';
import { OPEN_PAYOUT_STATUSES } from './tables.js';

export const payoutSubject = defineSubject({
  activities: {
    loadPayout,
    submitPayout: (site: Site, reference: string) => withHeartbeat(() => submitPayout(site, reference)),
    checkPayout: (site: Site, reference: string) => withHeartbeat(() => checkPayout(site, reference)),
    reviewSignatureRequests: (site: Site, channelId: number) =>
      withHeartbeat(() => reviewSignatureRequests(site, channelId)),
    signTransfer,
    collectFunds,
  },
  openWork: [
    {
      workflow: 'payout',
      find: (db) =>
        db
          .selectFrom('payouts')
          .select(['reference as key', 'reference as order_no'])
          .where('status', 'in', OPEN_PAYOUT_STATUSES),
    },
  ],
  schedules: cosignerSchedules,
  audit: PAYOUT_CHECKS,
});
