/** The server refuses a summary of more than 400 bytes, counted as JSON. */
const MAX_SUMMARY_BYTES = 320;

/**
 * The Temporal UI reads Markdown, and our words may quote a counterparty. Its timeline shows the escapes, so an
 * underscore inside a word, which means nothing there, is left alone.
 */
export function asPlainText(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ').replace(/[\\`*[\]<>!#|~]|(?<![a-z\d])_|_(?![a-z\d])/gi, '\\$&');
}

/** For a workflow's or a timer's summary. */
export function shortened(text: string): string {
  const kept: string[] = [];
  let bytes = 0;

  for (const character of text) {
    bytes += new TextEncoder().encode(JSON.stringify(character)).length - 2;
    if (bytes > MAX_SUMMARY_BYTES) return `${kept.join('')}…`;
    kept.push(character);
  }
  return text;
}
