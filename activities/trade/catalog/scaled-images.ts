import pLimit from 'p-limit';
import type { Sharp } from 'sharp';
import { badRequest } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { sharedRead } from '../../platform/db/shared-read.js';
import { findImage, IMAGE_NAME, isStorableImage, storeImage } from './images.js';

/** Only these, so that visitors cannot make the site keep a copy at every width. */
export const IMAGE_WIDTHS = [160, 400, 800, 1600];

const MAX_PIXELS = 50_000_000;
const WEBP_MAX_SIDE = 16_383;

const oneAtATime = pLimit(1);

/** Undefined for what cannot be drawn. The library is loaded only by a process that has a picture to scale. */
function redraw(content: Buffer, finish: (picture: Sharp) => Sharp): Promise<Buffer | undefined> {
  return oneAtATime(async () => {
    const { default: sharp } = await import('sharp');
    sharp.cache(false);
    try {
      const picture = sharp(content, { animated: true, autoOrient: true, limitInputPixels: MAX_PIXELS });
      return await finish(picture).timeout({ seconds: 20 }).toBuffer();
    } catch {
      return undefined;
    }
  });
}

const narrowedTo = (width: number) => (picture: Sharp) =>
  picture.resize(width, WEBP_MAX_SIDE, { fit: 'inside', withoutEnlargement: true }).webp({ quality: 80 });

/** The image as WebP no wider than `width`, or the original where that is smaller or cannot be scaled. */
export async function findScaledImage(db: Db, name: string, width: number) {
  return IMAGE_NAME.test(name) ? scaleOnce(db, `${width}/${name}`) : undefined;
}

const scaleOnce = sharedRead(async (db, key: string) => {
  const [digits, name = ''] = key.split('/');
  const copy = { name, width: Number(digits) };
  const asWebp = (content: Buffer) => ({ content_type: 'image/webp', content });

  const known = await db
    .selectFrom('scaled_images')
    .select('content')
    .where((eb) => eb.and(copy))
    .executeTakeFirst();
  if (known?.content) return asWebp(known.content);

  const original = await findImage(db, name);
  if (known || !original) return original;

  const scaled = await redraw(original.content, narrowedTo(copy.width));
  const content = scaled && scaled.length < original.content.length ? scaled : null;
  await db
    .insertInto('scaled_images')
    .values({ ...copy, content })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  return content ? asWebp(content) : original;
});

/** Like `storeImage`, for another shop's files: one that is too large, or in a format such as SVG, is drawn anew. */
export async function importImage(db: Db, content: Buffer): Promise<string> {
  const storable = isStorableImage(content) ? content : await redraw(content, narrowedTo(1600));
  if (!storable) throw badRequest(both('the file is not a picture that can be read', '该文件不是可识别的图片'));
  return storeImage(db, storable);
}
