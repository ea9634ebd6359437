import { useRef, useState } from 'react';
import { Link } from 'wouter';
import { responsive } from '../../shared/images.js';
import { localized, t } from '../../shared/language.js';
import type { Reply } from '../api.js';

type Banner = Reply<'GET /storefront'>['banners'][number];

const nameOf = (index: number) => t(`Banner ${index + 1}`, `第 ${index + 1} 张横幅`);

/** A strip that is swiped, or turned by its dots. */
export function Banners({ banners }: { banners: Banner[] }) {
  const strip = useRef<HTMLDivElement>(null);
  const [shown, setShown] = useState(0);

  return (
    <div className="banners">
      <div
        ref={strip}
        className="banner-strip"
        onScroll={({ currentTarget }) => setShown(Math.round(currentTarget.scrollLeft / currentTarget.clientWidth))}
      >
        {banners.map((banner, index) => (
          <Slide key={index} banner={banner} index={index} />
        ))}
      </div>
      {banners.length > 1 && (
        <div className="banner-dots">
          {banners.map((_, index) => (
            <button
              key={index}
              type="button"
              aria-label={nameOf(index)}
              aria-current={index === shown}
              onClick={() => strip.current?.scrollTo({ left: index * strip.current.clientWidth })}
            />
          ))}
        </div>
      )}
    </div>
  );
}

function Slide({ banner: { image, title, link }, index }: { banner: Banner; index: number }) {
  const [headline, ...rest] = localized(title).split('\n');
  const picture = (
    <>
      <img
        alt={headline ? '' : nameOf(index)}
        loading={index === 0 ? 'eager' : 'lazy'}
        {...responsive(image, 'min(100vw, 1100px)')}
      />
      {headline && (
        <p>
          <b>{headline}</b>
          {rest.join(' ')}
        </p>
      )}
    </>
  );

  if (!link) return <div>{picture}</div>;
  if (link.startsWith('/')) return <Link href={link}>{picture}</Link>;
  return (
    <a href={link} target="_blank" rel="noopener noreferrer">
      {picture}
    </a>
  );
}
