import Router from '@koa/router';
import { notFound } from '../activities/platform/common/errors.js';
import type { Site } from '../activities/platform/site.js';
import { findImage } from '../activities/trade/catalog/images.js';
import { findScaledImage, IMAGE_WIDTHS } from '../activities/trade/catalog/scaled-images.js';

export function uploadsRouter(site: Site): Router {
  return new Router().get('/uploads/:name', async (ctx) => {
    const { name = '' } = ctx.params;
    const width = IMAGE_WIDTHS.find((offered) => offered >= Number(ctx.query.width));
    const image = await (width ? findScaledImage(site.db, name, width) : findImage(site.db, name));
    if (!image) throw notFound('The image');

    ctx.set({
      'Content-Type': image.content_type,
      'X-Content-Type-Options': 'nosniff',
      'Content-Security-Policy': "default-src 'none'; sandbox",
      // The name is the content's hash, so it never stands for anything else.
      'Cache-Control': 'public, max-age=31536000, immutable',
    });
    ctx.body = image.content;
  });
}
