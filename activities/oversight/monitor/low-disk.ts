import { freeMegabytes, LOW_DISK_MEGABYTES } from '../../platform/common/disk.js';
import { both, defineFacts } from '../../platform/common/wording.js';
import type { Watch } from './watches.js';

const facts = defineFacts('low_disk', { freed: () => ['The disk has room again', '磁盘空间已恢复'] });

/** Once the disk is full no case can be stored, so the warning has to come before. */
export const lowDisk: Watch = {
  kind: 'low_disk',
  passed: facts.freed(),
  async find(_db, { site }) {
    const { embeddedFolder } = site.config;
    const free = embeddedFolder === undefined ? undefined : await freeMegabytes(embeddedFolder);
    if (free === undefined || free >= LOW_DISK_MEGABYTES) return [];

    const reason = both(
      `The server's disk has ${free} MB left. When it is full, the shop takes no orders or payments.`,
      `服务器磁盘只剩 ${free} MB。磁盘写满后，店铺将无法接单和收款。`,
    );
    return [{ subject: 'data', reason, details: { free_megabytes: free } }];
  },
};
