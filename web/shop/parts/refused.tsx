import { Alert } from '@mantine/core';
import { explainError } from '../../shared/error-text.js';
import { t } from '../../shared/language.js';
import { ApiError } from '../../shared/request.js';
import { Failure } from '../../shared/states.js';
import { REFUSALS, withFigure } from '../refusals.js';

/** A refusal in the buyer's words alone where we have them. Any other keeps the server's account of its cause. */
export function Refused({ error }: { error: unknown }) {
  if (!(error instanceof ApiError && Object.hasOwn(REFUSALS, error.code))) return <Failure error={error} />;

  const exact = withFigure(error);
  return <Alert color="red">{exact ? t(...exact) : explainError(error).headline}</Alert>;
}
