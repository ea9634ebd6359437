import { z } from 'zod';
import { closeCases, openCase } from '../../../platform/cases/cases.js';
import { conflict } from '../../../platform/common/errors.js';
import { both, type Fact, storeFact, wordFact } from '../../../platform/common/wording.js';
import { type Db, inTransaction } from '../../../platform/db/database.js';
import { tellWorkflow } from '../../../platform/outbox/outbox.js';
import { refreshSchedules } from '../../../platform/outbox/schedules.js';
import type { Site } from '../../../platform/site.js';
import type { Schedule } from '../../../platform/subject.js';
import type { Cosigner } from '../../gateways/index.js';
import type { Channel } from '../../payments/tables.js';
import { channelName, openRoute } from '../channel.js';
import { facts } from '../facts.js';

const interval = z.int().min(10).max(86_400);

export const cosignerSetup = z.strictObject({
  signs: z.boolean().default(false),
  sign_every_seconds: interval.default(120),
  collects: z.boolean().default(false),
  collect_every_seconds: interval.default(300),
});

const NEVER_RUN = {
  signing_ran_at: null,
  signing_problem: null,
  signing_fact: null,
  collection_fact: null,
  collection_ran_at: null,
  collection_problem: null,
};

export async function openCosigner(site: Site, channelId: number): Promise<{ cosigner: Cosigner; channel: Channel }> {
  const { cosigner, channel } = await openRoute(site, channelId);
  if (!cosigner)
    throw conflict('no_cosigner', both("this channel's gateway has no co-signer", '该渠道的网关不支持协同签名'));
  return { cosigner, channel };
}

export function findSetup(db: Db, channelId: number) {
  return db.selectFrom('cosigners').selectAll().where('channel_id', '=', channelId).executeTakeFirst();
}

export async function coSignNow(db: Db, channelId: number): Promise<void> {
  if (!(await findSetup(db, channelId))?.signs)
    throw conflict('cosigner_off', both('co-signing is off for this channel', '该渠道未开启协同签名'));
  await tellWorkflow(db, { workflow: 'coSigning', key: String(channelId), signal: 'decided' });
}

export async function readCosigner(site: Site, channelId: number) {
  const { cosigner } = await openCosigner(site, channelId);
  const setup = (await findSetup(site.db, channelId)) ?? { ...cosignerSetup.parse({}), ...NEVER_RUN };
  const { signing_problem, signing_fact, collection_problem, collection_fact } = setup;
  return {
    ...setup,
    has_shard: cosigner.hasShard,
    signing_problem_zh: signing_problem && wordFact(signing_fact, signing_problem).zh,
    collection_problem_zh: collection_problem && wordFact(collection_fact, collection_problem).zh,
  };
}

export async function setUpCosigner(site: Site, channelId: number, setup: z.output<typeof cosignerSetup>) {
  const { cosigner } = await openCosigner(site, channelId);
  if ((setup.signs || setup.collects) && !cosigner.hasShard) {
    throw conflict(
      'no_key_shard',
      both("add the key shard to the channel's settings first", '请先在渠道设置中填写私钥分片'),
    );
  }

  await inTransaction(site.db, async (trx) => {
    await trx
      .insertInto('cosigners')
      .values({ channel_id: channelId, ...setup })
      .onConflict((clash) => clash.column('channel_id').doUpdateSet(setup))
      .execute();
    if (!setup.signs) await closeCases(trx, ['signing_failed'], String(channelId), facts.signing_off());
    if (!setup.collects) await closeCases(trx, ['collection_failed'], String(channelId), facts.collection_off());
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
export function noteRun(site: Site, channelId: number, job: keyof typeof JOBS, problem: Fact | null): Promise<void> {
  const kind = `${job}_failed` as const;
  const subject = String(channelId);

  return inTransaction(site.db, async (trx) => {
    const before = await findSetup(trx, channelId);
    await trx
      .updateTable('cosigners')
      .set(`${job}_ran_at`, site.now())
      .set(`${job}_problem`, problem?.en ?? null)
      .set(`${job}_fact`, storeFact(problem ?? undefined))
      .where('channel_id', '=', channelId)
      .execute();

    if (problem === null) return closeCases(trx, [kind], subject, facts.works_again());
    if (before?.[`${job}_problem`]) return;
    await openCase(trx, {
      kind,
      subject,
      reason: {
        en: `${JOBS[job].en} fails on channel ${channelId}, and will be tried again: ${problem.en}`,
        zh: `渠道“${await channelName(trx, channelId)}”的${JOBS[job].zh}失败，系统会继续重试：${problem.zh}`,
      },
      details: { channel_id: channelId },
    });
  });
}
