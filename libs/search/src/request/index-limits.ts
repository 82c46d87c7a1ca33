import { illegalArgument } from '#errors';
import type { Settings } from '#events';
import { INDEX_SETTINGS } from '#settings';
import type { HitOptions } from './hit-options';
import type { SearchRequest } from './search-request';

/** Refuses `amount` if it is more than an index setting allows. `what` is its name in the error. */
export function checkLimit(
  settings: Settings,
  setting: string,
  amount: number,
  what: string,
  advice = '',
): void {
  const limit = INDEX_SETTINGS.number(settings, setting);
  if (amount <= limit) return;
  throw illegalArgument(
    `${what} is too large: it is [${amount}], and [${setting}] allows [${limit}]; ${advice}raise that setting, or ask for less`,
  );
}

/** Refuses a search that asks more of an index than its settings allow. */
export function checkSearchLimits(request: SearchRequest, settings: Settings): void {
  const advice = 'page with [search_after] or a scroll, ';
  checkLimit(
    settings,
    'index.max_result_window',
    request.from + request.size,
    'Result window (from + size)',
    advice,
  );
  for (const { windowSize } of request.rescore)
    checkLimit(settings, 'index.max_rescore_window', windowSize, 'Rescore window');
  for (const innerHits of request.collapse?.innerHits ?? []) checkInnerWindow(innerHits, settings);
  if (request.slice) {
    const setting = request.pit ? 'index.max_slices_per_pit' : 'index.max_slices_per_scroll';
    checkLimit(settings, setting, request.slice.max, 'The number of slices');
  }
}

export function checkInnerWindow({ from, size }: HitOptions, settings: Settings): void {
  checkLimit(settings, 'index.max_inner_result_window', from + size, 'Inner result window (from + size)');
}
