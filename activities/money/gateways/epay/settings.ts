import { z } from 'zod';
import { rule } from '../../../platform/common/issues.js';
import { keyText, NOT_A_KEY, readKey } from '../common/rsa.js';
import { baseUrl, choice, identifier, orBlank, titled } from '../common/setting-fields.js';

const forV2 = { multiline: true, shownIf: { version: 'v2' } };

export const settingsSchema = z
  .object({
    baseUrl: baseUrl('https://pay.example.com', 'https://example.com/epay'),
    pid: identifier('Merchant number (pid)', '商户 ID（pid）'),
    version: choice('Version', '接口版本', { v1: ['v1 (MD5)', 'V1（MD5 签名）'], v2: ['v2 (RSA)', 'V2（RSA 签名）'] }),
    // A shorter one could not be struck out of a reply without damaging it.
    key: orBlank(
      z.string().regex(/^[!-~]{8,256}$/),
      rule('must be a key of at least 8 characters, with no spaces', '必须是至少 8 个字符且不含空格的密钥'),
    ).meta({
      ...titled('Merchant key', '商户密钥'),
      secret: true,
      shownIf: { version: 'v1' },
    }),
    privateKey: keyText.default('').meta({ ...titled('Merchant private key', '商户私钥'), secret: true, ...forV2 }),
    platformPublicKey: keyText.default('').meta({ ...titled('Platform public key', '平台公钥'), ...forV2 }),
    type: z
      .string()
      .trim()
      .regex(/^[\w.-]{1,40}$/, rule('must be a payment type such as alipay', '必须是支付方式代号，例如 alipay'))
      .default('alipay')
      .meta({
        ...titled('Payment type', '支付方式'),
        help: [
          "alipay, wxpay, qqpay, or one of your provider's own. Add a channel for each.",
          '支付宝填 alipay，微信支付填 wxpay，QQ 钱包填 qqpay，也可以填服务商自定义的代号。每种方式各建一个渠道。',
        ],
      }),
    mode: choice('How an order is opened', '下单方式', {
      submit: ["On the provider's page (submit.php)", '页面跳转（submit.php）'],
      mapi: ['By its API, with the QR code on our page (mapi.php)', '接口下单，在本站显示二维码（mapi.php）'],
    }),
    query: z
      .boolean()
      .default(true)
      .meta(titled('Confirm each payment by query (api.php)', '入账前向网关查单核实（api.php）')),
  })
  .superRefine(({ version, key, privateKey, platformPublicKey }, context) => {
    const refuse = (field: string, message: string) => context.addIssue({ code: 'custom', path: [field], message });
    if (version === 'v1' && !key) refuse('key', KEY_NEEDED);
    if (version === 'v2' && !readKey(privateKey, 'private')) refuse('privateKey', NOT_A_KEY.private);
    if (version === 'v2' && !readKey(platformPublicKey, 'public')) refuse('platformPublicKey', NOT_A_KEY.public);
  });
export type Settings = z.output<typeof settingsSchema>;

const KEY_NEEDED = rule('is needed for v1', 'V1 接口必须填写');
