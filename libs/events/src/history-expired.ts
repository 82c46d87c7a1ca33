import { AnnalError } from '#errors';
import { formatMicros, type Micros } from './clock';

/** The refusal of a read that needs versions which were superseded by `horizon`, and have been deleted. */
export function historyExpired(horizon: Micros, details: object = {}): AnnalError {
  const earliest = formatMicros(horizon);
  return new AnnalError(
    'history_expired_exception',
    `this needs history that has been deleted; the earliest time that is still whole is ${earliest}`,
    { earliest_time: earliest, ...details },
  );
}
