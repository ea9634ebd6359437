import { z } from 'zod';
import { type Gateway, gateways } from '../gateways/index.js';

/** A JSON Schema, from which the pages make a form. */
export function formOf(schema: z.ZodType): Record<string, unknown> {
  return { ...z.toJSONSchema(schema, { io: 'input' }) };
}

export function secretSettingsOf(gateway: Gateway): string[] {
  const { properties = {} } = z.toJSONSchema(gateway.settings, { io: 'input' });
  return Object.entries(properties).flatMap(([name, field]) =>
    typeof field === 'object' && field.secret ? [name] : [],
  );
}

export function listGateways() {
  return gateways.map(({ name, title, capabilities, settings }) => ({
    name,
    title,
    capabilities: { ...capabilities },
    settings_schema: formOf(settings),
  }));
}
