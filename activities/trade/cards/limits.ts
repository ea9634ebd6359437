import { Refusal } from '../../platform/common/errors.js';

export const MAX_CARDS = 1_000_000;
export const MAX_FILE_BYTES = 100 * 1024 * 1024;
export const MAX_CARD_LENGTH = 10_000;

/** Room for a card and whatever stands beside it. */
export const MAX_ROW_LENGTH = 100_000;

export const tooLarge = (what: string) =>
  new Refusal(413, 'too_large', `${what}; split it and import the parts one by one`);

export const tooManyCards = () => tooLarge(`the file holds more than ${MAX_CARDS.toLocaleString('en-US')} cards`);

export const fileTooLarge = () => tooLarge(`the file is larger than ${MAX_FILE_BYTES / 1024 / 1024} MB`);
