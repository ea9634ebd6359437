import { statusInChinese } from '../../platform/protocol/status-words.js';
import type { Aspect } from './comparison.js';

/** Our own states, beyond those of the peer protocol. */
const STATES = new Map([
  ['found', '有记录'],
  ['not found', '无记录'],
  ['none', '无'],
  ['unsent', '未发送'],
  ['unknown', '结果未知'],
  ['refused', '被拒绝'],
  ['accepted', '已受理'],
  ['written_off', '已核销'],
  ['creating', '创建中'],
  ['pending', '等待中'],
  ['waiting', '等待付款'],
  ['confirming', '确认中'],
  ['review', '待核实'],
  ['expired', '已过期'],
  ['short', '少付'],
  ['partial', '少付'],
  ['unrecognised', '无法识别'],
  ['awaiting_approval', '待审批'],
  ['approved', '已批准'],
  ['submitting', '提交中'],
  ['rejected', '已驳回'],
]);

/** One side's value in a comparison. Amounts, and a gateway's own names for its states, stay as they are. */
export function valueInChinese(aspect: Aspect, value: string | null): string | null {
  if (value === null) return null;

  // The breaches themselves name rows of the database, for whoever must repair it.
  if (aspect === 'rule') return '不符合';
  return STATES.get(value) ?? statusInChinese(value).replace(/^(\d+) characters$/, '$1 个字符');
}
