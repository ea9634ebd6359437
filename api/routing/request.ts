import type { Context } from 'koa';
import getRawBody from 'raw-body';
import { badRequest, messageOf } from '../../activities/platform/common/errors.js';
import { both } from '../../activities/platform/common/wording.js';
import { type AddressRange, isInRanges } from '../../activities/platform/http/address-rules.js';

const MAX_BODY_BYTES = 1024 * 1024;
const NO_BODY = Buffer.alloc(0);

/** The body's bytes exactly as they were sent, which is what signatures cover. */
export async function readBody(ctx: Context, maxBytes = MAX_BODY_BYTES): Promise<Buffer> {
  const { 'content-length': length, 'transfer-encoding': encoding } = ctx.req.headers;
  if (!length && !encoding) return NO_BODY;

  try {
    return await getRawBody(ctx.req, { length, limit: maxBytes });
  } catch (error) {
    // A client that is still sending would not read our answer.
    ctx.req.resume();
    throw badRequest(
      both(
        `the body could not be read (${messageOf(error)}); the limit is ${maxBytes} bytes`,
        `无法读取请求内容，其大小不能超过 ${maxBytes} 字节`,
      ),
    );
  }
}

export function parseId(text: string | undefined, name: string): number {
  if (!text || !/^\d{1,15}$/.test(text))
    throw badRequest(both(`${name}: must be a whole number of at most 15 digits`, `${name}: 必须是不超过 15 位的整数`));
  return Number(text);
}

/** The nearest address that is not one of our proxies. Anything further along the header is the caller's own claim. */
export function clientAddress(ctx: Context, trustedProxies: AddressRange[]): string {
  const hops = ctx
    .get('X-Forwarded-For')
    .split(',')
    .map((hop) => hop.trim())
    .filter(Boolean);
  let address = ctx.socket.remoteAddress ?? '';
  while (hops.length > 0 && isInRanges(address, trustedProxies)) address = hops.pop() ?? address;
  return address;
}

export function bearerToken(ctx: Context): string | undefined {
  return /^Bearer +(\S+)$/i.exec(ctx.get('Authorization'))?.[1];
}
