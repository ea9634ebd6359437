export interface Delivery {
  payload: string;
  data: Record<string, unknown> | null;
}

/** A delivery from text, structured data or both. With neither there is nothing to deliver. */
export function deliveryOf(
  payload: string | null | undefined,
  data: Delivery['data'] | undefined,
): Delivery | undefined {
  const text = payload?.trim() ? payload : textOf(data ?? {});
  return text ? { payload: text, data: data && Object.keys(data).length > 0 ? data : null } : undefined;
}

/** The note, then a `key: value` line for each entry, which is how peers write it. */
function textOf({ note, entries, ...others }: Record<string, unknown>): string {
  const listed = (Array.isArray(entries) ? entries : []).map((entry) => [entry?.key, entry?.value]);
  const lines = [...listed, ...Object.entries(others)]
    .filter(([, value]) => isShown(value))
    .map(([key, value]) => `${key}: ${value}`);
  return [...(isShown(note) ? [note] : []), ...lines].join('\n');
}

function isShown(value: unknown): boolean {
  return ['string', 'number', 'boolean'].includes(typeof value) && String(value).trim() !== '';
}
