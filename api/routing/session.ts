import type { Context } from 'koa';
import type { Session } from '../../activities/platform/access/sessions.js';
import { Refusal } from '../../activities/platform/common/errors.js';
import { excerpt } from '../../activities/platform/common/json.js';
import { hashToken } from '../../activities/platform/common/vault.js';
import { both } from '../../activities/platform/common/wording.js';
import type { Site } from '../../activities/platform/site.js';
import { bearerToken, clientAddress } from './request.js';

type Realm = 'admin' | 'shop';

const SAFE_METHODS = ['GET', 'HEAD'];

export const addressOf = (site: Site, ctx: Context) => excerpt(clientAddress(ctx, site.config.trustedProxies), 64);

/** Finds the caller by bearer token, or else by cookie. */
export async function identify<Caller>(
  site: Site,
  ctx: Context,
  realm: Realm,
  find: (site: Site, token: string) => Promise<Caller | undefined>,
): Promise<Caller | undefined> {
  const bearer = bearerToken(ctx);
  if (bearer) return find(site, bearer);

  const cookie = ctx.cookies.get(cookieName(site, realm));
  const caller = cookie ? await find(site, cookie) : undefined;

  // A browser sends the cookie whoever asks. Another site's page cannot add this header without our consent.
  if (caller && !SAFE_METHODS.includes(ctx.method)) {
    requireOwnOrigin(site, ctx);
    if (ctx.get('X-Requested-With') !== 'waystation') {
      throw new Refusal(
        403,
        'missing_header',
        both('a change made with the cookie needs "X-Requested-With: waystation"', '请求缺少 X-Requested-With 请求头'),
      );
    }
  }
  return caller;
}

/** Runs a sign-in and sets its cookie. Another site's page may not ask, or it could sign a visitor in as someone else. */
export async function startSession<Opened extends Session>(
  site: Site,
  ctx: Context,
  realm: Realm,
  open: (address: string) => Promise<Opened>,
): Promise<Opened> {
  requireOwnOrigin(site, ctx);
  const session = await open(addressOf(site, ctx));
  setCookie(site, ctx, realm, session.token, Math.round((session.expires_at.getTime() - site.now().getTime()) / 1000));
  return session;
}

export function clearCookie(site: Site, ctx: Context, realm: Realm): void {
  setCookie(site, ctx, realm, '', 0);
}

function requireOwnOrigin(site: Site, ctx: Context): void {
  const origin = ctx.get('Origin');
  const fetchSite = ctx.get('Sec-Fetch-Site');

  // Browsers send the second header only over https and to localhost. Scripts send neither.
  const isOwn = fetchSite
    ? fetchSite === 'same-origin'
    : !origin || origin === new URL(site.config.publicUrl).origin || URL.parse(origin)?.host === ctx.get('Host');
  if (!isOwn)
    throw new Refusal(
      403,
      'cross_origin',
      both("this request came from another site's page", '该请求来自其他网站的页面'),
    );
}

/** Written by hand: Koa refuses a Secure cookie on the plain connection that comes from a proxy. */
function setCookie(site: Site, ctx: Context, realm: Realm, value: string, seconds: number): void {
  const attributes = ['Path=/', `Max-Age=${seconds}`, 'HttpOnly', `SameSite=${realm === 'admin' ? 'Strict' : 'Lax'}`];
  if (isHttps(site)) attributes.push('Secure');
  ctx.append('Set-Cookie', [`${cookieName(site, realm)}=${value}`, ...attributes].join('; '));
}

/** Browsers share cookies between the ports of a host, so the name tells the sites apart. */
function cookieName(site: Site, realm: Realm): string {
  const siteTag = hashToken(site.config.publicUrl).toString('hex', 0, 4);
  return `${isHttps(site) ? '__Host-' : ''}waystation_${realm}_${siteTag}`;
}

const isHttps = (site: Site) => /^https:/i.test(site.config.publicUrl);
