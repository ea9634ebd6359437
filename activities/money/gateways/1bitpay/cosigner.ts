import { createPrivateKey, type KeyObject, privateEncrypt } from 'node:crypto';
import { LosslessNumber, stringify } from 'lossless-json';
import forge from 'node-forge';
import { z } from 'zod';
import { describeIssues } from '../../../platform/common/errors.js';
import { both } from '../../../platform/common/wording.js';
import { problem, warning } from '../common/exchange.js';
import { because, ok, readValue, unsent } from '../common/outcomes.js';
import { amount, word } from '../common/wire-fields.js';
import type { Cosigner, Finding, Outcome } from '../gateway.js';
import type { Api, Settings } from './api.js';
import type { Fields } from './signature.js';

const PADDING_BYTES = 11;
const wholeNumber = z.string().regex(/^(0|[1-9]\d{0,29})$/, 'must be a whole number');

const pendingTransfer = z
  .object({ id: wholeNumber, fromAddress: word, toAddress: word, amount, chainId: word })
  .transform(({ fromAddress: from, toAddress: to, ...rest }) => ({ ...rest, from, to }));

/** Each entry is read by itself, so that an odd one holds up no other. */
const pendingPage = z
  .object({ total: wholeNumber.transform(Number), list: z.array(z.unknown()).nullish() })
  .transform(({ total, list }) => {
    const entries = (list ?? []).map((entry) => ({ entry, read: pendingTransfer.safeParse(entry) }));
    const unreadable = entries.flatMap(({ entry, read: { error } }) =>
      error ? [{ id: z.object({ id: word }).safeParse(entry).data?.id, reason: describeIssues(error) }] : [],
    );
    return {
      total,
      transfers: entries.flatMap(({ read }) => read.data ?? []),
      ...(unreadable.length > 0 && { unreadable }),
    };
  });

export function cosigner(api: Api): Cosigner {
  async function sendSigned(path: string, fields: Fields): Promise<Outcome<null>> {
    const key = openShard(api.settings);
    const data = key.kind === 'ok' ? signData(fields, key.value) : key;
    if (data.kind !== 'ok') return data;
    const reply = await api.call(path, { ...fields, data: data.value });
    return reply.kind === 'ok' ? ok(null) : reply;
  }

  return {
    hasShard: api.settings.keyShard !== '',
    pending: async (pageNum, pageSize) =>
      readValue(pendingPage, await api.call('/api/transaction/pending', { pageNum, pageSize })),
    async sign({ id, from, to, amount: value, chainId }, decision) {
      if (!wholeNumber.safeParse(id).success)
        return unsent(both('the transfer id must be a whole number', '转账编号必须是整数'));
      const status = decision === 'approve' ? 1 : 2;
      return sendSigned('/api/transaction/approve', { id: new LosslessNumber(id), from, to, value, chainId, status });
    },
    collect: (what) => sendSigned('/api/transaction/assets/collect', { isMain: what === 'main_coin' ? 1 : 0 }),
  };
}

/** As the vendor's Java sample does it: the JSON text itself, with no digest, in one RSA block. */
export function signData(fields: Fields, key: KeyObject): Outcome<string> {
  const text = Buffer.from(stringify(fields) ?? '');
  const maxBytes = (key.asymmetricKeyDetails?.modulusLength ?? 0) / 8 - PADDING_BYTES;
  if (text.length > maxBytes)
    return unsent(
      both(
        `the text to sign has ${text.length} bytes, and the key takes only ${maxBytes}`,
        `待签名内容有 ${text.length} 字节，而密钥只能容纳 ${maxBytes} 字节`,
      ),
    );
  return ok(privateEncrypt(key, text).toString('base64'));
}

/** As long as an approval usually gets: two Ethereum addresses, a 19-digit id and an amount with 18 decimals. */
const LONG_APPROVAL: Fields = {
  id: new LosslessNumber('9'.repeat(19)),
  from: '0'.repeat(42),
  to: '0'.repeat(42),
  value: `1000000.${'0'.repeat(18)}`,
  chainId: '42161',
  status: 1,
};

/** For the channel's test. A shard that opens may still be too small for an approval, which must fit one block. */
export function checkShard(settings: Settings): Finding[] {
  if (!settings.keyShard) return [];
  const key = openShard(settings);
  if (key.kind !== 'ok') return [problem('key', because('Check the key shard', '请检查私钥分片', key))];

  const signed = signData(LONG_APPROVAL, key.value);
  return signed.kind === 'ok'
    ? []
    : [
        warning(
          'key',
          because('The key shard is too small to sign a transfer', '私钥分片长度不足，无法为转账签名', signed),
        ),
      ];
}

export function openShard({ keyShard, merchantNo }: Settings): Outcome<KeyObject> {
  if (!keyShard) return unsent(both('the channel has no key shard', '该渠道未配置私钥分片'));
  try {
    const der = forge.asn1.fromDer(Buffer.from(keyShard, 'base64').toString('binary'), false);
    const bags = forge.pkcs12
      .pkcs12FromAsn1(der, false, `1bitpay${merchantNo}`)
      .safeContents.flatMap((contents) => contents.safeBags)
      .filter((bag) => bag.key);
    // Java's key store writes aliases in lower case.
    const named = bags.find((bag) => String(bag.attributes?.friendlyName).toLowerCase() === '1bitpay');
    const key = (named ?? (bags.length === 1 ? bags[0] : undefined))?.key;
    return key
      ? ok(createPrivateKey(forge.pki.privateKeyToPem(key)))
      : unsent(both('the key shard holds no RSA key named 1BitPay', '私钥分片中没有名为 1BitPay 的 RSA 密钥'));
  } catch {
    return unsent(
      both(
        'the key shard is not a PKCS#12 file that opens with this merchant number',
        '私钥分片不是可用该商户号打开的 PKCS#12 文件',
      ),
    );
  }
}
