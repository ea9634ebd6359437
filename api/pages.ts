import { randomBytes } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { unescape as decodeLeniently } from 'node:querystring';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import type { Context, Middleware } from 'koa';
import { isStorable } from '../activities/platform/common/json.js';
import { isOutage } from '../activities/platform/db/database.js';
import type { Site } from '../activities/platform/site.js';
import { findPreview, isPublicSection, publicPath } from '../activities/trade/storefront/previews.js';
import { sendRobots, sendSitemap } from './crawlers.js';
import { describeInPage, type Visit } from './shop-markup.js';

/** Tests run this file from its source, and the command from dist/. */
const BUILT = new URL(import.meta.url.endsWith('.ts') ? '../dist/web/' : '../web/', import.meta.url);

const CONSOLE_PATH = /^\/admin(\/|$)/;
const NEVER_A_PAGE = /^\/(api|assets|uploads)(\/|$)/;

/** The first words of the shop's addresses that belong to one visitor, and that no search engine may keep. */
const PRIVATE_SECTIONS = ['cart', 'checkout', 'orders', 'payments', 'account', 'sign-in', 'register'];

/** Where a Dujiao-Next shop had what is elsewhere here. Its products and categories have the addresses that ours do. */
const MOVED = new Map([
  ['/products', '/'],
  ['/terms', '/pages/terms'],
  ['/privacy', '/pages/privacy'],
  ['/about', '/pages/about'],
]);

const COMPRESSIBLE = new Set(['.js', '.css', '.svg']);
const COMPRESSORS = {
  br: (content: Buffer) => promisify(brotliCompress)(content, { params: { [constants.BROTLI_PARAM_QUALITY]: 10 } }),
  gzip: (content: Buffer) => promisify(gzip)(content, { level: 9 }),
};

/** The console at /admin and the shop at /, each of which routes its own deep links. */
export function servePages(site: Site): Middleware {
  return async (ctx, next) => {
    if (ctx.method !== 'GET' && ctx.method !== 'HEAD') return next();

    const asset = /^\/assets\/(.+)$/.exec(ctx.path)?.[1];
    if (asset && (await assetNames()).includes(asset)) return sendAsset(ctx, asset);
    if (CONSOLE_PATH.test(ctx.path)) return sendPage(site, ctx, await builtPage('console'));
    if (ctx.path === '/robots.txt') return sendRobots(site, ctx, PRIVATE_SECTIONS);
    if (ctx.path === '/sitemap.xml') return sendSitemap(site, ctx);

    const moved = MOVED.get(ctx.path.replace(/\/$/, ''));
    if (moved) return ctx.redirect(moved + ctx.search);

    // A person who mistypes an address sees the shop say so. A program gets JSON.
    const [, section = ''] = ctx.path.split('/');
    const isKnown = ctx.path === '/' || isPublicSection(section) || PRIVATE_SECTIONS.includes(section);
    if (!isKnown && (NEVER_A_PAGE.test(ctx.path) || !ctx.get('Accept').includes('text/html'))) return next();

    return sendShop(site, ctx);
  };
}

async function sendShop(site: Site, ctx: Context): Promise<void> {
  const html = await builtPage('shop');
  try {
    const address = await lookUp(site, ctx.path);
    const language =
      new URLSearchParams(ctx.querystring).get('lang') ?? ctx.get('Accept-Language').replace(/^\*?$/, 'zh-CN');
    sendPage(site, ctx, await describeInPage(site, html, { ...address, language }), address?.canonicalPath);
    if (!address) ctx.status = 404;
  } catch (error) {
    // The page itself tells a buyer that the shop cannot be reached, and keeps trying.
    if (!isOutage(error)) throw error;
    sendPage(site, ctx, html);
    ctx.status = 503;
  }
}

/** Undefined where the shop has nothing. */
async function lookUp(site: Site, path: string): Promise<Omit<Visit, 'language'> | undefined> {
  if (path === '/') return { canonicalPath: path };

  const [, section = '', encodedSlug = '', ...rest] = path.replace(/\/$/, '').split('/');
  if (!isPublicSection(section)) return PRIVATE_SECTIONS.includes(section) ? {} : undefined;

  const slug = decodeLeniently(encodedSlug);
  const preview = rest.length === 0 && isStorable(slug) ? await findPreview(site.db, section, slug) : undefined;
  return preview && { preview, canonicalPath: publicPath(section, slug) };
}

function sendPage(site: Site, ctx: Context, html: string, canonicalPath?: string): void {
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
  if (!canonicalPath) ctx.set('X-Robots-Tag', 'noindex');

  ctx.type = 'html';
  ctx.body = html.replace('</head>', `<meta name="style-nonce" content="${nonce}"></head>`);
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

const builtPage = async (page: 'console' | 'shop') => String(await builtFile(`${page}/index.html`));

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
