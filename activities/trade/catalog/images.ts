import { createHash } from 'node:crypto';
import { sql } from 'kysely';
import { badRequest } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';

export const MAX_IMAGE_BYTES = 5 * 1024 * 1024;

// The first 16 bytes, in hex. SVG is left out because it can hold script.
const FORMATS = [
  { extension: 'png', contentType: 'image/png', start: /^89504e470d0a1a0a.{8}49484452/ },
  { extension: 'jpg', contentType: 'image/jpeg', start: /^ffd8ff/ },
  { extension: 'gif', contentType: 'image/gif', start: /^474946383[79]61/ },
  { extension: 'webp', contentType: 'image/webp', start: /^52494646.{8}57454250/ },
];

export const IMAGE_NAME = /^[0-9a-f]{64}\.[a-z]{3,4}$/;

/** Where a link may begin in HTML, Markdown or plain text. */
const RELATIVE_UPLOAD = /(?<=^|["'(,\s]|(?:src|href)=)\/uploads\//gi;

const formatOf = (content: Buffer) => FORMATS.find(({ start }) => start.test(content.toString('hex', 0, 16)));

export const isStorableImage = (content: Buffer) => content.length <= MAX_IMAGE_BYTES && Boolean(formatOf(content));

/** Returns the image's path, `/uploads/...`, which is the same for the same bytes. Refuses what is not an image. */
export async function storeImage(db: Db, content: Buffer): Promise<string> {
  if (content.length > MAX_IMAGE_BYTES)
    throw badRequest(both(`an image may be at most ${MAX_IMAGE_BYTES} bytes`, '图片不能超过 5 MB'));

  const format = formatOf(content);
  if (!format)
    throw badRequest(
      both(
        'the body must be the bytes of a PNG, JPEG, GIF or WebP image, not in a form',
        '只能上传 PNG、JPEG、GIF 或 WebP 图片',
      ),
    );

  const name = `${createHash('sha256').update(content).digest('hex')}.${format.extension}`;
  await db
    .insertInto('images')
    .values({ name, content_type: format.contentType, content })
    .onConflict((conflict) => conflict.column('name').doUpdateSet({ used_at: sql`greatest(images.used_at, now())` }))
    .execute();
  return `/uploads/${name}`;
}

/** Keeps an upload from being cleared as unused. False if there is none at that path. */
export async function markImageUsed(db: Db, path: string): Promise<boolean> {
  const name = path.slice('/uploads/'.length);
  const marked = await db
    .updateTable('images')
    .set({ used_at: sql`greatest(images.used_at, now())` })
    .where('name', '=', name)
    .executeTakeFirst();
  return marked.numUpdatedRows > 0;
}

export async function findImage(db: Db, name: string) {
  if (!IMAGE_NAME.test(name)) return undefined;
  return db.selectFrom('images').select(['content_type', 'content']).where('name', '=', name).executeTakeFirst();
}

/** Other sites cannot follow a relative link, so uploads are sent to them with this site's address. */
export function withAbsoluteLinks(text: string, publicUrl: string): string {
  return text.replace(RELATIVE_UPLOAD, (path) => publicUrl + path);
}
