import { styleText } from 'node:util';
import { namespaceUrl } from '../../activities/platform/outbox/links.js';
import type { DemoSite } from './sites.js';

const hasColour = process.stdout.isTTY && process.stdout.hasColors();

const style = (format: 'bold' | 'dim' | 'green') => (text: string) => (hasColour ? styleText(format, text) : text);

export const bold = style('bold');
export const dim = style('dim');
export const green = style('green');

export function heading(text: string): void {
  console.log(`\n${bold(text)}`);
}

export function line(text: string): void {
  console.log(`  ${text}`);
}

/** Something that happened on a site, with the workflow that did it, if any. */
export function step({ letter, site }: DemoSite, text: string, workflowId?: string): void {
  line(`${bold(letter)}  ${text}`);
  if (workflowId) line(dim(`   ${namespaceUrl(site)}/workflows/${workflowId}`));
}
