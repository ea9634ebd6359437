import { z } from 'zod';
import { rule } from '../../../platform/common/issues.js';
import { titled } from '../common/setting-fields.js';

const line = z
  .string()
  .trim()
  .max(100)
  .refine(
    (text) => !/[&=\p{Cc}\p{Surrogate}]/u.test(text),
    rule('must be one line of text, without & or =', '必须是单行文字，且不含 & 或 ='),
  );
const required = line.min(1, rule('is required', '必须填写'));

const identity = {
  userName: required.meta(titled('Full name', '真实姓名')),
  areaCode: z
    .string()
    .trim()
    .regex(/^\+\d{1,4}$/, rule('must be a dialling code such as +86', '必须是 +86 这样的区号'))
    .default('+86')
    .meta(titled('Dialling code', '手机区号')),
  phone: z
    .string()
    .trim()
    .regex(/^\d{5,15}$/, rule('must be 5 to 15 digits', '必须是 5 至 15 位数字'))
    .meta(titled('Phone number', '手机号')),
  idCardType: z.enum(['id_card', 'passport']).default('id_card').meta(titled('Identity document', '证件类型')),
  idCard: z
    .string()
    .trim()
    .regex(/^[A-Za-z0-9]{5,30}$/, rule('must be 5 to 30 letters and digits', '必须是 5 至 30 位字母或数字'))
    .meta(titled('Document number', '证件号码')),
};

export const payerFields = z.object({
  ...identity,
  payWay: z.enum(['bank_card', 'alipay', 'wechat']).default('bank_card').meta(titled('Pay with', '支付方式')),
});

export const payeeFields = z.object({
  ...identity,
  bank: required.meta(titled('Bank', '开户银行')),
  bankAccount: z
    .string()
    .overwrite((text) => text.replaceAll(' ', ''))
    .regex(/^\d{8,30}$/, rule('must be 8 to 30 digits', '必须是 8 至 30 位数字'))
    .meta(titled('Card number', '银行卡号')),
  bankBranch: line.default('').meta(titled('Branch', '开户支行')),
});

export const ID_CARD_TYPES = { id_card: 1, passport: 2 };
export const PAY_WAYS = { bank_card: 1, alipay: 2, wechat: 3 };
