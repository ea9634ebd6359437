import type { Phrase } from '../../shared/language.js';
import type { Item } from '../api.js';
import type { Statuses } from '../kit/status.js';

export type Connection = Item<'GET /connections'>;

export const CONNECTION_STATUSES: Statuses<Connection['status']> = {
  active: ['Connected', '已连接', 'good'],
  pending: ['Not yet reached', '待连接', 'waiting'],
  disabled: ['Disabled', '已停用', 'over'],
};

export const CONNECTION_PROBLEMS: Record<NonNullable<Connection['problem']>['code'], Phrase> = {
  wrong_key: ['The supplier does not accept this API key.', 'API Key 无效：供应商没有这个 Key，或尚未审核、已停用。'],
  wrong_secret: ['The API secret is wrong.', 'API Secret 不正确，请重新复制粘贴。'],
  wrong_clock: ['One of the two clocks is wrong.', '本机与供应商的时间相差超过 60 秒，请校准服务器时间。'],
  wrong_url: ['The address is wrong.', '地址不正确：请填写供应商站点的根地址，并检查 http 或 https。'],
  account_disabled: ['Our account there is disabled.', '我们在供应商处的账户已被停用。'],
  unreachable: ['The supplier cannot be reached.', '无法连接：请检查地址，并确认对方站点正常运行。'],
  supplier_error: ["The supplier's site has a fault.", '供应商站点出错，请稍后再试或联系对方。'],
  busy: ['The supplier is busy.', '供应商繁忙，请稍后再试。'],
};

export const ROUNDINGS: Record<Connection['rounding'], Phrase> = {
  none: ['To the nearest cent', '四舍五入到分'],
  ceil_tenth: ['Up to a tenth', '向上取整到角'],
  ceil_int: ['Up to a whole unit', '向上取整到元'],
};

export const RUN_STATUSES: Statuses<Item<'GET /catalog-runs'>['status']> = {
  queued: ['Queued', '排队中', 'waiting'],
  running: ['Running', '进行中', 'busy'],
  completed: ['Finished', '已完成', 'good'],
  failed: ['Failed', '失败', 'bad'],
};
