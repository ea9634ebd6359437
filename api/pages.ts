import { randomBytes } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import type { Context, Middleware } from 'koa';
import type { Site } from '../activities/platform/site.js';

/** Tests run this file from its source, and the command from dist/. */
const BUILT = new URL(import.meta.url.endsWith('.ts') ? '../dist/web/' : '../web/', import.meta.url);

const CONSOLE_PATH = /^\/admin(\/|$)/;
const SHOP_PATH = /^\/($|(products|cart|checkout|orders|payments|account|sign-in|register)(\/|$))/;
const NEVER_A_PAGE = /^\/(api|assets|uploads)(\/|$)/;

const COMPRESSIBLE = new Set(['.js', '.css', '.svg']);
const COMPRESSORS = {
  br: (content: Buffer) => promisify(brotliCompress)(content, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }),
  gzip: (content: Buffer) => promisify(gzip)(content, { level: 9 }),
};

/** The console at /admin and the shop at /, each of which routes its own deep links. */
export function servePages(site: Site): Middleware {
  return async (ctx, next) => {
    if (ctx.method !== 'GET' && ctx.method !== 'HEAD') return next();

    const asset = /^\/assets\/(.+)$/.exec(ctx.path)?.[1];
    if (asset && (await assetNames()).includes(asset)) return sendAsset(ctx, asset);
    if (CONSOLE_PATH.test(ctx.path)) return sendPage(site, ctx, 'console');
    if (SHOP_PATH.test(ctx.path)) return sendPage(site, ctx, 'shop');

    // A person who mistypes an address sees the shop say so. A program gets JSON.
    if (NEVER_A_PAGE.test(ctx.path) || !ctx.get('Accept').includes('text/html')) return next();
    await sendPage(site, ctx, 'shop');
    ctx.status = 404;
  };
}

async function sendPage(site: Site, ctx: Context, page: 'console' | 'shop'): Promise<void> {
  const html = await builtFile(`${page}/index.html`);
  const nonce = randomBytes(16).toString('base64');

  ctx.set({
    'Content-Security-Policy': contentSecurityPolicy(nonce),
    'Cache-Control': 'no-store',
    'Cross-Origin-Opener-Policy': 'same-origin',
    'Permissions-Policy': 'camera=(), microphone=(), geolocation=(), payment=()',
    'Referrer-Policy': 'same-origin',
    'X-Content-Type-Options': 'nosniff',
    'X-Frame-Options': 'DENY',
  });
  if (site.config.publicUrl.startsWith('https:')) ctx.set('Strict-Transport-Security', 'max-age=31536000');
  if (page === 'console') ctx.set('X-Robots-Tag', 'noindex');

  ctx.type = 'html';
  ctx.body = html.toString().replace('</head>', `<meta name="style-nonce" content="${nonce}"></head>`);
}

/** The nonce is for the style sheets that the component library writes. No script has one. */
function contentSecurityPolicy(styleNonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${styleNonce}'`,
    "img-src 'self' data:",
    "connect-src 'self'",
    "form-action 'self'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

async function sendAsset(ctx: Context, name: string): Promise<void> {
  const path = `assets/${name}`;
  const offered = COMPRESSIBLE.has(extname(name)) ? (['br', 'gzip'] as const) : [];
  const encoding = offered.find((one) => ctx.acceptsEncodings(one));

  ctx.body = encoding
    ? await remembered(`${encoding} ${path}`, async () => COMPRESSORS[encoding](await builtFile(path)))
    : await builtFile(path);
  ctx.type = extname(name);
  if (encoding) ctx.set('Content-Encoding', encoding);
  ctx.vary('Accept-Encoding');
  ctx.set({
    // The name holds the content's hash, so it never stands for anything else.
    'Cache-Control': 'public, max-age=31536000, immutable',
    'Cross-Origin-Resource-Policy': 'same-origin',
    'X-Content-Type-Options': 'nosniff',
  });
}

/** Only a name from this list is ever read, so no request chooses a path. */
const assetNames = () => remembered('names', () => readdir(new URL('assets/', BUILT)));

const builtFile = (path: string) => remembered(path, () => readFile(new URL(path, BUILT)));

const memory = new Map<string, Promise<unknown>>();

/** The build does not change under a running process, so each file is read and compressed once. */
function remembered<Value>(key: string, make: () => Promise<Value>): Promise<Value> {
  let value = memory.get(key) as Promise<Value> | undefined;
  if (!value) {
    value = make();
    memory.set(key, value);
    value.catch(() => memory.delete(key));
  }
  return value;
}
