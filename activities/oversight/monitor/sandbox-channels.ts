import { isForbiddenSandbox } from '../../money/payments/channel.js';
import { facts } from '../../money/payments/facts.js';
import type { Watch } from './watches.js';

/** Such a channel is hidden from buyers and credits nothing, and its owner must learn why. */
export const sandboxChannels: Watch = {
  kind: 'sandbox_channel',
  passed: facts.left_sandbox(),
  async find(db, { site }) {
    const channels = await db.selectFrom('channels').selectAll().where('is_enabled', '=', true).execute();

    return channels
      .filter((channel) => isForbiddenSandbox(site, channel))
      .map(({ id, name }) => ({
        subject: String(id),
        reason: {
          en: `${name} is set to a sandbox or test network, whose coins are worth nothing, so it takes no payments. Give it real settings or switch it off, and check what it has credited.`,
          zh: `${name} 使用的是沙盒或测试网络，其中的币没有价值，因此已停止收款。请改为正式配置或停用该渠道，并核对它此前入账的款项。`,
        },
        details: { channel_id: id },
      }));
  },
};
