import { t } from '../../shared/language.js';
import type { JsonSchema } from '../kit/json-schema.js';

/** Bank details as rows for `Facts`, under the titles that the gateway's form gives them. */
export function payeeRows(schema: JsonSchema | null | undefined, payee: Record<string, string> = {}) {
  return Object.entries(payee).map(([name, value]) => {
    const { title = name, titleZh = title } = schema?.properties?.[name] ?? {};
    return [t(title, titleZh), value] as const;
  });
}
