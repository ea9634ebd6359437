const STATUSES = new Map([
  ['pending_payment', '待付款'],
  ['paid', '已付款'],
  ['fulfilling', '发货中'],
  ['partially_delivered', '部分发货'],
  ['delivered', '已发货'],
  ['fulfilled', '已发货'],
  ['completed', '已完成'],
  ['canceled', '已取消'],
  ['cancelled', '已取消'],
  ['partially_refunded', '部分退款'],
  ['refunded', '已退款'],
  ['failed', '失败'],
]);

/** An order's status in the protocol. One that a peer made up stays as it was written. */
export function statusInChinese(status: string): string {
  return STATUSES.get(status) ?? status;
}
