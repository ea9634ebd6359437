import type { Archive } from '../../../activities/trade/cards/reader/archive.js';
import { openWorkbook, RichText } from '../../../activities/trade/cards/reader/workbook.js';

/** Every sheet's rows by their headings. Text cells give strings and the others numbers, and a formula throws. */
export async function recordsIn(file: Buffer) {
  const { archive, sheets } = await openWorkbook(file);
  const records = [];
  for (const { path } of sheets) {
    const [headings, ...rows] = await rowsOf(archive, path);
    for (const row of rows) records.push(Object.fromEntries(Object.keys(row).map((at) => [headings[at], row[at]])));
  }
  return records;
}

async function rowsOf(archive: Archive, path: string) {
  const rows = [];
  const text = new RichText();
  let cell;

  await archive.read(path, {
    open(tag, attributes) {
      text.open(tag);
      if (tag === 'f') throw new Error('a cell is a formula');
      if (tag === 'row') rows.push({});
      if (tag === 'c') cell = attributes;
    },
    text: (piece) => text.add(piece),
    close(tag) {
      text.close(tag);
      if (tag === 'c')
        rows.at(-1)[cell.r.replace(/\d+/, '')] = cell.t === 'inlineStr' ? text.take() : Number(text.take());
    },
  });
  return rows;
}

export async function download(shop, path, token = shop.env.ADMIN_TOKEN) {
  const reply = await fetch(`${shop.url}/api/v1/admin${path}`, { headers: { Authorization: `Bearer ${token}` } });
  if (!reply.ok) throw new Error(`${reply.status} ${await reply.text()}`);
  return recordsIn(Buffer.from(await reply.arrayBuffer()));
}
