import { Refusal } from '../../platform/common/errors.js';
import { both, type Wording } from '../../platform/common/wording.js';

export const MAX_CARDS = 1_000_000;
export const MAX_FILE_BYTES = 100 * 1024 * 1024;
export const MAX_CARD_LENGTH = 10_000;

/** Room for a card and whatever stands beside it. */
export const MAX_ROW_LENGTH = 100_000;

export const tooLarge = (what: Wording) =>
  new Refusal(
    413,
    'too_large',
    both(`${what.en}; split it and import the parts one by one`, `${what.zh}，请拆分后分批导入`),
  );

export const tooManyCards = () =>
  tooLarge(
    both(
      `the file holds more than ${MAX_CARDS.toLocaleString('en-US')} cards`,
      `文件中的卡密超过 ${MAX_CARDS / 10_000} 万张`,
    ),
  );

export const fileTooLarge = () =>
  tooLarge(
    both(`the file is larger than ${MAX_FILE_BYTES / 1024 / 1024} MB`, `文件大于 ${MAX_FILE_BYTES / 1024 / 1024} MB`),
  );
