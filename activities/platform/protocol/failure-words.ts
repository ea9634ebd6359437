import { both, type Wording } from '../common/wording.js';

const ERROR_CODES = new Map([
  ['bad_request', '对方不接受该请求，可能是数量或表单不符合其要求'],
  ['cancel_not_allowed', '该订单已不能取消'],
  ['duplicate_order', '对方称该单号已下过单'],
  ['insufficient_balance', '我方在对方的余额不足'],
  ['insufficient_stock', '对方库存不足'],
  ['invalid_api_key', '对方不接受我方的密钥'],
  ['invalid_callback_url', '对方不接受我方的回调地址'],
  ['invalid_signature', '签名校验未通过'],
  ['invalid_timestamp', '双方服务器的时间不一致'],
  ['missing_auth_headers', '对方没有收到我方的签名'],
  ['order_not_found', '对方找不到该订单'],
  ['payment_failed', '扣款失败，可能是我方在对方的余额不足'],
  ['product_deleted', '对方已删除该商品'],
  ['product_not_found', '对方没有该商品'],
  ['product_out_of_stock', '对方库存不足'],
  ['product_unavailable', '对方已下架该商品'],
  ['sku_unavailable', '对方已下架该规格'],
  ['timestamp_expired', '双方服务器的时间不一致'],
  ['user_disabled', '我方在对方的账户已被停用'],
]);

/** The first that matches is used. */
const PATTERNS: Array<[RegExp, (...parts: string[]) => string | undefined]> = [
  [
    /^(\d+) attempts failed, the last with (.*)/s,
    (count, last) => `${count} 次尝试均失败，最后一次：${inChinese(last)}`,
  ],
  [/^HTTP 500 internal_error: failed to create order/, () => '对方无法创建订单，可能已售罄或超出其限购数量'],
  [/^HTTP \d+ \w+: supply loop/, () => '供货链成环，该订单已经过对方站点'],
  [
    /^HTTP \d+ bad_request: quantity: .*too large for one reply\D*(\d+)/,
    (most) => `货物太大，对方一次最多卖约 ${most} 件`,
  ],
  [/^HTTP \d+ bad_request: quantity:/, () => '数量不符合对方的限购规则'],
  [/^HTTP \d+ \w*: (.*\p{Script=Han}.*)/su, (message) => `对方答复“${message}”`],
  [/^HTTP \d+ (\w+):/, (code) => ERROR_CODES.get(code)],
  [/\b429, too many|^HTTP 429|rate limit/, () => '正在等待对方的频率限制'],
  [/HTTP (5\d\d)/, (status) => `对方站点出错（状态码 ${status}）`],
  [/HTTP ([34]\d\d)/, (status) => `对方拒绝了请求（状态码 ${status}）`],
  [/^HTTP 2|unreadable/, () => '对方的回复无法识别'],
  [/no answer within ([\d.]+) s/, (seconds) => `对方在 ${seconds} 秒内没有回应`],
  [/slow to answer/, () => '对方响应缓慢'],
  [/reply is larger than/, () => '对方的回复太大，无法读取'],
  [/about another order/, () => '对方回复的是另一笔订单'],
  [/^it agreed, but/, () => '对方同意取消，但订单并未取消'],
  [/^the order under this number is canceled/, () => '该单号的订单已被取消，可能是我方在对方的余额不足'],
  [/^the order was left unpaid/, () => '对方建单后未扣款，该订单已取消'],
  [/^the order is unpaid/, () => '对方建单后未扣款，且暂时无法取消'],
  [/changed these goods/, () => '下单后对方更改了该规格'],
  [/did not answer ok/, () => '对方没有确认收到'],
  [/credential is switched off/, () => '买家的接口凭证已停用'],
  [/not a public address|must be an http/, () => '该地址不是可访问的公网地址'],
  [/ENOTFOUND|EAI_AGAIN/, () => '无法解析对方的域名'],
  [/certificate|SSL|TLS/i, () => '无法与对方建立安全连接'],
  [/ECONNREFUSED|EHOSTUNREACH|ENETUNREACH|ETIMEDOUT|Connect Timeout/, () => '无法连接到对方'],
  [/ECONNRESET|EPIPE|other side closed/, () => '连接被中断'],
];

/** Why a call to another site failed. The reason is kept in English, with the other side's codes, and worded from that. */
export function wordFailure(reason: string): Wording {
  return both(reason, inChinese(reason));
}

function inChinese(reason: string): string {
  for (const [pattern, word] of PATTERNS) {
    const match = pattern.exec(reason);
    const words = match && word(...match.slice(1));
    if (words) return words;
  }
  return '请求未成功';
}
