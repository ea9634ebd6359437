import type { ProcurementStatus, PurchaseStatus } from '../../../api/types.js';
import type { Statuses } from '../kit/status.js';

export const PROCUREMENT_STATUSES: Statuses<ProcurementStatus> = {
  pending: ['Ordering', '下单中', 'busy'],
  accepted: ['Awaiting delivery', '等待发货', 'busy'],
  exception: ['Needs you', '异常', 'bad'],
  delivered: ['Delivered', '已发货', 'good'],
  canceled: ['Canceled', '已取消', 'over'],
  written_off: ['Written off', '已核销', 'over'],
};

export const PURCHASE_STATUSES: Statuses<PurchaseStatus> = {
  unsent: ['Not sent', '未发送', 'waiting'],
  unknown: ['No clear answer', '结果未知', 'waiting'],
  refused: ['Refused', '被拒绝', 'bad'],
  accepted: ['Accepted', '已受理', 'busy'],
  delivered: ['Delivered', '已发货', 'good'],
  canceled: ['Canceled', '已取消', 'over'],
  written_off: ['Written off', '已核销', 'over'],
};
