import type { Cell } from './rows.js';

/** `part` names something that the buyer needs, such as a PIN. `aside` names the seller's own records, such as a price. */
export type FieldKind = 'part' | 'aside';

const anyOf = (words: string) => `(?:${words.trim().split(/\s+/).join('|')})`;

const ENGLISH_PART = anyOf(`
  secret card key code pin cvv2? cvc password passwd pass pwd pw passcode token cookie account acct login user email mail
  serial sn s/n licen[cs]e 2fa totp otp link url phone voucher coupon question answer cdk host port ip proxy protocol`);
const ENGLISH_QUALIFIER = anyOf(`
  gift game cd product activation redeem redemption claim access refresh auth api security recovery backup apple steam
  client verification download session private scratch`);
const CHINESE_PART = anyOf(`
  卡密 卡号 会员号 账号 账户 用户名? 登录名 邮箱 密码 口令 令牌 [密秘]钥 序列号 串[号码] 链接 网址 手机号? 辅邮 密保 问题 答案
  主机 端口 ip
  (?:激活|启用|兑换|验证|校验|安全|提取|恢复|注册|授权|充值|邀请|优惠|券|卡|pin)码 2fa pin token cookie`);
const PART = new RegExp(
  `^(?:(?:${ENGLISH_QUALIFIER}|${ENGLISH_PART}){0,2}${ENGLISH_PART}s?(?:number|no|num|id|name|address)?` +
    `|${ENGLISH_QUALIFIER}id|number|(?:\\p{Script=Han}{0,4}|[a-z]{2,8}\\d{0,4}|2fa)${CHINESE_PART}(?:内容|信息|地址|名称|码)?[12一二]?)$`,
  'u',
);

const ENGLISH_OWNER = anyOf('product sku order batch buyer customer supplier item category country currency');
const ENGLISH_ASIDE = anyOf(`
  id no index row status state price cost value amount denomination balance note remark comment memo description date
  time name title type region quantity qty source platform expiry expires expiration validity until`);
const CHINESE_ASIDE = anyOf(`
  序号 编号 单号 批次号? 状态 类型 分类 名称 商品 产品 规格 面[值额] [金余]额 价格 [单售进]价 成本 数量 备注 说明 时间
  日期 有效期至? 地区 来源 供应商 平台`);
const ASIDE = new RegExp(
  `^(?:(?:${ENGLISH_OWNER}|(?:card|account)(?!no$|id$|name$)|face|unit|valid|expiry|expiration)?${ENGLISH_ASIDE}s?` +
    `|${ENGLISH_OWNER}(?:number|email)?|${ENGLISH_OWNER}code|created|updated|(?:created|updated|expires|sold)(?:at|on|by)` +
    `|(?!(?:用户|账[号户])名称)\\p{Script=Han}{0,4}${CHINESE_ASIDE}|(?:买家|客户)\\p{Script=Han}{0,3})$`,
  'u',
);

const CARD_HEADING = /^(secrets?|cardsecrets?|卡密(内容)?)$/;

/** These could head any column of a table, but alone in a row they can only head the cards. */
const LONE_HEADING = /^(cards?|(card|cd|license)?(keys?|codes?)|卡号|密[码钥]|(兑换|激活|启用)码)$/;

const TRADITIONAL =
  '號碼鑰賬帳帐戶郵錄鏈結網機輔問題啟兌換驗證復註冊權請優內編單狀態類稱產規額餘價進數備說時間區來應臺買';
const SIMPLIFIED =
  '号码钥账账账户邮录链接网机辅问题启兑换验证复注册权请优内编单状态类称产规额余价进数备说时间区来应台买';

/** Forgets case, width, spacing, Traditional forms and a remark such as `（必填）`. */
export function headingOf(cell: Cell | undefined): string {
  if (typeof cell !== 'string' || cell.length > 64) return '';
  return cell
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\(.*\)|[\s_*:]/g, '')
    .replace(/\p{Script=Han}/gu, (character) => SIMPLIFIED[TRADITIONAL.indexOf(character)] ?? character);
}

/** The `@` of `user:pass@host:port` parts two names. Any other belongs to an address. */
const AT_HOST = /@(?=(?:host(?:name)?|ip|主机)[:：])/i;

const MENTIONS_PART = new RegExp(`${ENGLISH_PART}|${CHINESE_PART}|[${TRADITIONAL}]`, 'iu');

/** Turns away nearly every card at a glance. Names have no digits but those of `2FA` and `密保1`, or in a remark. */
function cannotBeNames(text: string): boolean {
  if (text.length > 160 || /^[^(（]*?[03-9@]/.test(text.replace(AT_HOST, ':'))) return true;
  return !MENTIONS_PART.test(text.normalize('NFKC'));
}

export const isCardHeading = (cell: Cell | undefined) => CARD_HEADING.test(headingOf(cell));

export function isKnownHeading(cell: Cell | undefined): boolean {
  if (typeof cell !== 'string' || cannotBeNames(cell)) return false;
  const heading = headingOf(cell);
  return CARD_HEADING.test(heading) || LONE_HEADING.test(heading);
}

export function kindOfField(cell: Cell | undefined): FieldKind | undefined {
  const name = headingOf(cell).replace(/[-.#]/g, '');
  if (ASIDE.test(name)) return 'aside';
  return PART.test(name) ? 'part' : undefined;
}

const LEAD_IN = /^.{0,12}?(?:格式(?:如下|[为為是])?|\bformat(?: is)?\b)/iu;
const BETWEEN_NAMES = [/[^\p{L}\p{N} _.@-]+|-{2,}|_{2,}| - /u, /[^\p{L}\p{N} _.@]+/u, /[^\p{L}\p{N}.@]+/u];

/** The ways to cut a line into fields, from the boldest separators to mere spaces. */
export function cutsOf(line: string): string[][] {
  const text = line
    .normalize('NFKC')
    .replace(/(?<=[\p{L}\d] ?)\([^)]*\)/gu, '')
    .replace(AT_HOST, ':')
    .replace(LEAD_IN, '');
  return BETWEEN_NAMES.map((separator) => text.split(separator).flatMap((piece) => piece.trim() || []));
}

/** Whether these are names of fields and nothing else, with a part of a card among them. */
export function areFieldNames(names: Cell[]): boolean {
  return names.length > 1 && names.every(kindOfField) && names.some((name) => kindOfField(name) === 'part');
}

/** One field with a value that happens to be a word, as in `Password: secret`. An export's guarded card is none either. */
const NO_LEGEND = /^'|^(?!format)[a-z ]+: [a-z]+$|^(?!.*格式)\p{Script=Han}+[:：] ?[a-z]+$/iu;

/** A line such as `账号----密码----令牌`, which says what the other lines hold. */
export function isLegend(cell: Cell | undefined): boolean {
  if (typeof cell !== 'string' || cannotBeNames(cell) || NO_LEGEND.test(cell)) return false;
  // `账号1----密码1` is the first of some numbered cards.
  return cutsOf(cell).some((names) => areFieldNames(names) && !names.every((name) => /[12一二]$/.test(name)));
}
