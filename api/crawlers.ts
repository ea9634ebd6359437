import type { Context } from 'koa';
import type { Site } from '../activities/platform/site.js';
import { listPublicPaths } from '../activities/trade/storefront/previews.js';
import { escapeMarkup } from './shop-markup.js';

export function sendRobots(site: Site, ctx: Context, privateSections: string[]): void {
  ctx.set('Cache-Control', 'public, max-age=3600');
  ctx.type = 'text';
  ctx.body = [
    'User-agent: *',
    ...['admin', 'api/', ...privateSections].map((section) => `Disallow: /${section}`),
    // A search engine that runs the shop's script reads the catalogue as the script does.
    ...['site', 'storefront', 'categories', 'products', 'pages'].map((route) => `Allow: /api/v1/shop/${route}`),
    `Sitemap: ${site.config.publicUrl}/sitemap.xml\n`,
  ].join('\n');
}

export async function sendSitemap(site: Site, ctx: Context): Promise<void> {
  const entries = (await listPublicPaths(site.db)).map(({ path, changedAt }) => {
    const changed = changedAt ? `<lastmod>${changedAt.toISOString().slice(0, 10)}</lastmod>` : '';
    return `<url><loc>${escapeMarkup(site.config.publicUrl + path)}</loc>${changed}</url>`;
  });

  ctx.set('Cache-Control', 'public, max-age=3600');
  ctx.type = 'application/xml; charset=utf-8';
  ctx.body = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">',
    ...entries,
    '</urlset>\n',
  ].join('\n');
}
