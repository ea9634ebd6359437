import { z } from 'zod';
import { closeCases, openCase } from '../../../platform/cases/cases.js';
import { conflict } from '../../../platform/common/errors.js';
import { type Db, inTransaction } from '../../../platform/db/database.js';
import { tellWorkflow } from '../../../platform/outbox/outbox.js';
import { refreshSchedules } from '../../../platform/outbox/schedules.js';
import type { Site } from '../../../platform/site.js';
import type { Schedule } from '../../../platform/subject.js';
import type { Cosigner } from '../../gateways/index.js';
import type { Channel } from '../../payments/tables.js';
import { openRoute } from '../channel.js';

const interval = z.int().min(10).max(86_400);

export const cosignerSetup = z.strictObject({
  signs: z.boolean().default(false),
  sign_every_seconds: interval.default(120),
  collects: z.boolean().default(false),
  collect_every_seconds: interval.default(300),
});

const NEVER_RUN = { signing_ran_at: null, signing_problem: null, collection_ran_at: null, collection_problem: null };

export async function openCosigner(site: Site, channelId: number): Promise<{ cosigner: Cosigner; channel: Channel }> {
  const { cosigner, channel } = await openRoute(site, channelId);
  if (!cosigner) throw conflict('no_cosigner', "this channel's gateway has no co-signer");
  return { cosigner, channel };
}

export function findSetup(db: Db, channelId: number) {
  return db.selectFrom('cosigners').selectAll().where('channel_id', '=', channelId).executeTakeFirst();
}

export async function coSignNow(db: Db, channelId: number): Promise<void> {
  if (!(await findSetup(db, channelId))?.signs) throw conflict('cosigner_off', 'co-signing is off for this channel');
  await tellWorkflow(db, { workflow: 'coSigning', key: String(channelId), signal: 'decided' });
}

export async function readCosigner(site: Site, channelId: number) {
  const { cosigner } = await openCosigner(site, channelId);
  const setup = (await findSetup(site.db, channelId)) ?? { ...cosignerSetup.parse({}), ...NEVER_RUN };
  return { ...setup, has_shard: cosigner.hasShard };
}

export async function setUpCosigner(site: Site, channelId: number, setup: z.output<typeof cosignerSetup>) {
  const { cosigner } = await openCosigner(site, channelId);
  if ((setup.signs || setup.collects) && !cosigner.hasShard) {
    throw conflict('no_key_shard', "add the key shard to the channel's settings first");
  }

  await inTransaction(site.db, async (trx) => {
    await trx
      .insertInto('cosigners')
      .values({ channel_id: channelId, ...setup })
      .onConflict((clash) => clash.column('channel_id').doUpdateSet(setup))
      .execute();
    if (!setup.signs) await closeCases(trx, ['signing_failed'], String(channelId), 'Co-signing was turned off');
    if (!setup.collects) await closeCases(trx, ['collection_failed'], String(channelId), 'Collection was turned off');
    await refreshSchedules(trx);
  });
  return readCosigner(site, channelId);
}

export async function cosignerSchedules({ db }: Site): Promise<Schedule[]> {
  const schedules: Schedule[] = [];
  for (const setup of await db.selectFrom('cosigners').selectAll().execute()) {
    const key = String(setup.channel_id);
    if (setup.signs) {
      schedules.push({ id: `co-signing-${key}`, workflow: 'coSigning', key, everySeconds: setup.sign_every_seconds });
    }
    if (setup.collects) {
      schedules.push({
        id: `collection-${key}`,
        workflow: 'collection',
        key,
        everySeconds: setup.collect_every_seconds,
      });
    }
  }
  return schedules;
}

const JOBS = {
  signing: { en: 'Co-signing', zh: '协同签名' },
  collection: { en: 'Collecting funds', zh: '资金归集' },
};

/** A run of failures is one case, which stays dismissed if an operator dismisses it, and closes when a run works. */
export function noteRun(site: Site, channelId: number, job: keyof typeof JOBS, problem: string | null): Promise<void> {
  const kind = `${job}_failed` as const;
  const subject = String(channelId);

  return inTransaction(site.db, async (trx) => {
    const before = await findSetup(trx, channelId);
    await trx
      .updateTable('cosigners')
      .set(`${job}_ran_at`, site.now())
      .set(`${job}_problem`, problem)
      .where('channel_id', '=', channelId)
      .execute();

    if (problem === null) return closeCases(trx, [kind], subject, 'It works again');
    if (before?.[`${job}_problem`]) return;
    await openCase(trx, {
      kind,
      subject,
      reason: {
        en: `${JOBS[job].en} fails on channel ${channelId}, and will be tried again: ${problem}`,
        zh: `渠道 ${channelId} 的${JOBS[job].zh}失败，系统会继续重试：${problem}`,
      },
      details: { channel_id: channelId },
    });
  });
}
