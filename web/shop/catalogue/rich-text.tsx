import './rich-text.css';
import { fromHtml } from 'hast-util-from-html';
import { type Schema, sanitize } from 'hast-util-sanitize';
import { toJsxRuntime } from 'hast-util-to-jsx-runtime';
import { type ComponentProps, useMemo } from 'react';
import { Fragment, jsx, jsxs } from 'react/jsx-runtime';
import { ownImage, scaled } from '../../shared/images.js';

/** Text and its structure only. With no class, style, id or form, a description cannot pose as part of the shop. */
const ALLOWED: Schema = {
  tagNames: [
    ...['p', 'div', 'span', 'br', 'hr', 'h1', 'h2', 'h3', 'h4', 'h5', 'h6', 'blockquote', 'pre', 'code'],
    ...['b', 'strong', 'i', 'em', 'u', 's', 'del', 'mark', 'small', 'sub', 'sup', 'a', 'img'],
    ...['ul', 'ol', 'li', 'dl', 'dt', 'dd', 'table', 'thead', 'tbody', 'tfoot', 'tr', 'th', 'td'],
  ],
  attributes: {
    a: ['href'],
    img: ['src', 'alt'],
    ol: ['start'],
    td: ['colSpan', 'rowSpan'],
    th: ['colSpan', 'rowSpan'],
  },
  protocols: { href: ['http', 'https', 'mailto'], src: ['http', 'https'] },
  strip: ['script', 'style', 'title', 'template', 'noscript', 'iframe', 'object', 'svg', 'math', 'textarea', 'select'],
};

const components = {
  a: ({ href, children }: ComponentProps<'a'>) => (
    <a href={href} target="_blank" rel="noopener noreferrer nofollow">
      {children}
    </a>
  ),
  img: ({ src, alt }: ComponentProps<'img'>) => {
    const path = ownImage(src);
    // Not by `srcset`, which would stretch a small picture to the width that it promised.
    return path && <img src={scaled(path, innerWidth < 600 ? 800 : 1600)} alt={alt} loading="lazy" />;
  },
};

/** Draws HTML that nobody has checked. It becomes React elements, and the browser's own parser never sees it. */
export default function RichText({ html }: { html: string }) {
  const elements = useMemo(() => {
    try {
      const tree = sanitize(fromHtml(html, { fragment: true }), ALLOWED);
      return toJsxRuntime(tree, { Fragment, jsx, jsxs, components });
    } catch {
      // Nested too deeply to walk. The product can still be bought.
      return html.replace(/<[^<>]*>/g, ' ');
    }
  }, [html]);

  const isPlain = !/<[a-z]/i.test(html);
  return (
    <div className="rich-text" style={{ whiteSpace: isPlain ? 'pre-line' : undefined }}>
      {elements}
    </div>
  );
}
