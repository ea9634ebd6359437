/** The widths at which the site serves an upload. */
const WIDTHS = [160, 400, 800, 1600] as const;

/** The path of an image that this site holds. The pages load nothing from another host. */
export function ownImage(link: string | undefined): string | undefined {
  const path = link?.startsWith(`${location.origin}/`) ? link.slice(location.origin.length) : link;
  return path && /^\/uploads\/\w[\w.-]*$/.test(path) ? path : undefined;
}

export const ownImages = (links: string[]) => [...new Set(links.flatMap((link) => ownImage(link) ?? []))];

export const scaled = (path: string, width: (typeof WIDTHS)[number]) => `${path}?width=${width}`;

/** Spread it on an `<img>`, whose browser then takes the smallest copy that is sharp at `sizes`. */
export const responsive = (path: string, sizes: string) => ({
  sizes,
  srcSet: WIDTHS.map((width) => `${scaled(path, width)} ${width}w`).join(', '),
  src: scaled(path, 800),
});
