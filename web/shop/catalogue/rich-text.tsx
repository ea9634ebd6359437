import './rich-text.css';
import { createElement, type ReactNode, useMemo } from 'react';
import { quieted } from '../../shared/html.js';
import { ownImage, scaled } from '../../shared/images.js';

/** Text and its structure only. With no class, style, id or form, a description cannot pose as part of the shop. */
const KEPT = new Set([
  ...['p', 'div', 'span', 'h1', 'h2', 'h3', 'h4', 'h5', 'h6', 'blockquote', 'pre', 'code'],
  ...['b', 'strong', 'i', 'em', 'u', 's', 'del', 'mark', 'small', 'sub', 'sup'],
  ...['ul', 'li', 'dl', 'dt', 'dd', 'table', 'thead', 'tbody', 'tfoot', 'tr'],
]);

/** Any other element gives way to what is inside it, but what is inside these is not for reading. */
const DROPPED = new Set([
  ...['script', 'no-style', 'style', 'title', 'template', 'noscript'],
  ...['iframe', 'object', 'svg', 'math', 'textarea', 'select'],
]);

/** Draws HTML that nobody has checked. Nothing that was parsed enters the page: every element is made anew. */
export default function RichText({ html }: { html: string }) {
  // A parser's own document runs no script and loads nothing.
  const elements = useMemo(
    () => drawChildren(new DOMParser().parseFromString(`<body>${quieted(html)}`, 'text/html').body),
    [html],
  );

  const isPlain = !/<[a-z]/i.test(html);
  return (
    <div className="rich-text" style={{ whiteSpace: isPlain ? 'pre-line' : undefined }}>
      {elements}
    </div>
  );
}

// Not `parent.childNodes`, which a form's field of that name would stand in for.
const drawChildren = (parent: Element): ReactNode[] =>
  Array.from(Reflect.get(Node.prototype, 'childNodes', parent) as NodeList, draw);

function draw(node: Node, key: number): ReactNode {
  if (node instanceof Text) return node.data;
  if (!(node instanceof Element) || DROPPED.has(node.localName)) return null;

  if (node instanceof HTMLImageElement) {
    const path = ownImage(node.getAttribute('src') ?? '');
    // Not by `srcset`, which would stretch a small picture to the width that it promised.
    return path && <img key={key} src={scaled(path, innerWidth < 600 ? 800 : 1600)} alt={node.alt} loading="lazy" />;
  }
  if (node.localName === 'br' || node.localName === 'hr') return createElement(node.localName, { key });

  const attributes = attributesOf(node);
  return attributes ? createElement(node.localName, { key, ...attributes }, drawChildren(node)) : drawChildren(node);
}

/** Undefined for an element that is not kept. */
function attributesOf(element: Element): object | undefined {
  if (element instanceof HTMLAnchorElement) {
    const href = ['http:', 'https:', 'mailto:'].includes(element.protocol) ? element.href : undefined;
    return { href, target: '_blank', rel: 'noopener noreferrer nofollow' };
  }
  if (element instanceof HTMLTableCellElement) return { colSpan: element.colSpan, rowSpan: element.rowSpan };
  if (element instanceof HTMLOListElement) return { start: element.start };
  return KEPT.has(element.localName) ? {} : undefined;
}
