// The demo's pictures are drawn here from shapes alone, so they need neither files nor fonts.

/** Outlines on a square of 24 units. */
const GLYPHS = {
  gamepad: 'M7 8h10a5 5 0 0 1 2 9.5L15.5 15h-7L5 17.5A5 5 0 0 1 7 8zM8 10.5v3M6.5 12h3M15.5 11h.01M17.5 13h.01',
  rocket: 'M12 3c3.5 2.5 4.5 7 3 13H9C7.5 10 8.5 5.5 12 3zM8.5 12 5 17l4-1M15.5 12 19 17l-4-1M12 19v2.5M12 9.5h.01',
  gem: 'M7 5h10l4 5-9 10-9-10zM3 10h18M9.5 10 12 20l2.5-10',
  coins: 'M5 7c0-4 14-4 14 0s-14 4-14 0v10c0 4 14 4 14 0V7M5 12c0 4 14 4 14 0',
  music: 'M9 17V6l10-2v11M9 10l10-2M9 17a2.5 2.5 0 1 1 0-.01M19 15a2.5 2.5 0 1 1 0-.01',
  film: 'M3 6h18v12H3zM10.5 9.5v5l4-2.5zM8 21h8',
  book: 'M12 7c-2-2-6-2-9-1v12c3-1 7-1 9 1 2-2 6-2 9-1V6c-3-1-7-1-9 1v12',
  crown: 'M4 8l4.5 4L12 5.5l3.5 6.5L20 8l-1.5 10h-13z',
  cloud: 'M7 18a4 4 0 0 1-.5-8 5.5 5.5 0 0 1 10.7-.5A4.3 4.3 0 0 1 17 18z',
  document: 'M6 3h8l4 4v14H6zM14 3v4h4M9 12h6M9 16h6',
  shield: 'M12 3l8 3c0 8-2.5 12.5-8 15-5.5-2.5-8-7-8-15zM9 12l2.2 2.2L15.5 10',
  gift: 'M4 8h16v4H4zM6 12v8h12v-8M12 8v12M12 8C11 3 6 4 8 8M12 8c1-5 6-4 4 0',
  lantern: 'M9 6h6c5 2 5 10 0 12H9C4 16 4 8 9 6zM10.5 6c-2 3-2 9 0 12M13.5 6c2 3 2 9 0 12M12 3v3M12 18v3.5',
};

export type Glyph = keyof typeof GLYPHS;

function tile(glyph: Glyph, x: number, y: number, size: number, tilt = 0): string {
  return `<g transform="translate(${x} ${y}) rotate(${tilt}) scale(${size / 36}) translate(-12 -12)" stroke="#fff">
    <rect x="-6" y="-6" width="36" height="36" rx="9" fill="#fff" fill-opacity=".16" stroke-opacity=".35" stroke-width=".25"/>
    <path d="${GLYPHS[glyph]}" fill="none" stroke-width="1.5" stroke-linecap="round" stroke-linejoin="round"/></g>`;
}

async function draw(width: number, height: number, hue: number, shapes: string): Promise<Buffer> {
  const { default: sharp } = await import('sharp');
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">
    <linearGradient id="sky" x2="1" y2="1">
      <stop stop-color="hsl(${hue + 18}, 82%, 60%)"/><stop offset="1" stop-color="hsl(${hue - 14}, 72%, 38%)"/>
    </linearGradient>
    <rect width="100%" height="100%" fill="url(#sky)"/>
    <circle cx="92%" cy="4%" r="${height * 0.55}" fill="#fff" opacity=".1"/>
    <circle cx="6%" cy="104%" r="${height * 0.5}" opacity=".08"/>${shapes}</svg>`;
  return sharp(Buffer.from(svg)).jpeg({ quality: 90 }).toBuffer();
}

export const drawCover = (glyph: Glyph, hue: number) => draw(1200, 675, hue, tile(glyph, 600, 337, 380));

export const drawIcon = (glyph: Glyph, hue: number) => draw(240, 240, hue, tile(glyph, 120, 120, 300));

export function drawBanner([first, second, third]: [Glyph, Glyph, Glyph], hue: number): Promise<Buffer> {
  const tiles = [tile(first, 1180, 215, 250, -8), tile(second, 1385, 370, 150, 10), tile(third, 990, 385, 120, -14)];
  return draw(1500, 500, hue, tiles.join(''));
}
