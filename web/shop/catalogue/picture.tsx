import type { CSSProperties } from 'react';
import { responsive } from '../../shared/images.js';

interface Props {
  id: number;
  title: string;
  image?: string;
  ratio: number;
  /** How wide it is drawn, as an `<img>` takes it. */
  sizes: string;
  /** Otherwise it is cropped to fill its place. */
  isWhole?: boolean;
}

/** A product's image, or its initial when it has none. */
export function Picture({ id, title, image, ratio, sizes, isWhole }: Props) {
  if (image) {
    return (
      <img
        className="picture"
        alt=""
        loading="lazy"
        {...responsive(image, sizes)}
        style={{ aspectRatio: ratio, objectFit: isWhole ? 'contain' : undefined }}
      />
    );
  }

  return (
    <div className="picture" style={{ '--hue': (id * 137) % 360, aspectRatio: ratio } as CSSProperties} aria-hidden>
      {/[\p{L}\p{N}]/u.exec(title)?.[0].toUpperCase()}
    </div>
  );
}
