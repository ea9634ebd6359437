import { z } from 'zod';
import { evmAddress } from '../../../platform/common/addresses.js';
import { rule } from '../../../platform/common/issues.js';
import { baseUrl, orBlank, secret, titled, webAddress } from '../common/setting-fields.js';

export const settingsSchema = z
  .object({
    baseUrl: baseUrl('https://eppay.io'),
    apiKey: secret('API key', 'API Key'),
    walletAddress: evmAddress.meta(titled('Your wallet address', '收款钱包地址')),
    network: z
      .string()
      .regex(/^[a-z0-9-]{2,40}$/, rule('must be a network slug such as bsc', '必须是网络代号，例如 bsc'))
      .default('bsc')
      .meta(titled('Network', '网络')),
    token: z.enum(['USDT', 'USDC']).default('USDT').meta(titled('Token', '代币')),
    // Providers put their API key in the URL.
    rpcUrl: orBlank(webAddress, rule('must be an http or https URL', '必须是 http 或 https 地址')).meta({
      ...titled('JSON-RPC URL (with none, you confirm by hand)', 'JSON-RPC 节点地址（未设置则人工确认）'),
      secret: true,
    }),
    tokenContract: orBlank(evmAddress, rule('must be a valid EVM address', '必须是有效的 EVM 地址')).meta(
      titled('Token contract', '代币合约地址'),
    ),
    confirmations: z.int().min(1).max(1000).default(15).meta(titled('Confirmations', '确认区块数')),
  })
  .refine(({ rpcUrl, tokenContract }) => !rpcUrl || tokenContract, {
    path: ['tokenContract'],
    error: rule('is needed to check transfers over JSON-RPC', '通过节点核对转账时必须填写'),
  });
export type Settings = z.output<typeof settingsSchema>;
