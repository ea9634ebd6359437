import { openCardFile } from '../../../activities/trade/cards/reader/index.js';

export async function readCards(file: string | Buffer, options = {}) {
  const cards: string[] = [];
  for await (const chunk of (await openCardFile(Buffer.from(file), options)).cards) {
    for (const { text } of chunk) cards.push(text);
  }
  return cards;
}
