import { z } from 'zod';
import type { Site } from '../site.js';
import { workflowIdOf } from './outbox.js';

export const workflowLinkSchema = z.object({
  type: z.string(),
  id: z.string(),
  url: z.string().nullable().describe('Its page in the Temporal UI, if the site knows where that is'),
});

/** The namespace's page in the Temporal UI, if the site knows where that is. */
export function namespaceUrl({ config }: Site): string | null {
  const { uiUrl, namespace } = config.temporal;
  return uiUrl ? `${uiUrl}/namespaces/${encodeURIComponent(namespace)}` : null;
}

export function workflowLink(site: Site, type: string, key: string): z.output<typeof workflowLinkSchema> {
  const id = workflowIdOf(type, key);
  const base = namespaceUrl(site);
  return { type, id, url: base && `${base}/workflows/${id}` };
}
