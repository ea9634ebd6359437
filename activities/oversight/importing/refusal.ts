import { Refusal } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';

/** Stops an import, with its cause and what to do about it. */
export const cannotImport = (code: string, en: string, zh: string) => new Refusal(400, code, both(en, zh));
