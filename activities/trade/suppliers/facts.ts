import { defineFacts } from '../../platform/common/wording.js';

/** How the cases about suppliers and their goods end. */
export const facts = defineFacts('suppliers', {
  label_restored: () => ['The supplier has changed the SKU back', '供应商已改回原来的规格'],
  label_followed: () => ["The SKU is named as the supplier's is", '规格名已与供应商一致'],
  label_kept: () => ['The SKU keeps its name, and is on sale again', '已保留规格名并恢复销售'],
  source_gone: () => ['The source is gone', '该货源已下架或被移除'],
  synced: () => ['A sync has completed', '同步已恢复'],
  balance_recovered: () => ['The balance is no longer below the threshold', '余额已不低于提醒值'],
  disabled: () => ['The connection was disabled', '连接已停用'],
  deleted: () => ['The connection was deleted', '连接已删除'],
});
