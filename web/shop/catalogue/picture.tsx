import type { CSSProperties } from 'react';

/** The path of an image that this site holds. The pages load nothing from another host. */
export function ownImage(link: string | undefined): string | undefined {
  const path = link?.startsWith(`${location.origin}/`) ? link.slice(location.origin.length) : link;
  return path && /^\/uploads\/\w[\w.-]*$/.test(path) ? path : undefined;
}

export const ownImages = (links: string[]) => [...new Set(links.flatMap((link) => ownImage(link) ?? []))];

/** A product's image, or its initial when it has none. */
export function Picture({ id, title, image, ratio }: { id: number; title: string; image?: string; ratio: number }) {
  if (image) return <img className="picture" src={image} alt="" loading="lazy" style={{ aspectRatio: ratio }} />;

  const look = { '--hue': (id * 137) % 360, aspectRatio: ratio, fontSize: 40 } as CSSProperties;
  return (
    <div className="picture" style={look} aria-hidden>
      {/[\p{L}\p{N}]/u.exec(title)?.[0].toUpperCase()}
    </div>
  );
}
