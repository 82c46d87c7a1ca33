import { amendAddress } from '../address';
import type { Total } from '../server/versions';
import { counted } from './figures';

/** Such as `25 documents` or `Over 10,000 changes`. */
export function totalOf({ value, relation }: Total, noun: string): string {
  return `${relation === 'gte' ? 'Over ' : ''}${counted(value, noun)}`;
}

interface PageButtonsProps {
  /** From 1. */
  page: number;
  pageSize: number;
  total: Total;
  back: string;
  forward: string;
}

/** Buttons to the neighbouring pages of a search, where there are any. */
export function PageButtons({ page, pageSize, total, back, forward }: PageButtonsProps) {
  const turn = (pages: number) => () => amendAddress({ page: String(page + pages) });
  return (
    <>
      {page > 1 && <button onClick={turn(-1)}>‹ {back}</button>}
      {page * pageSize < total.value && <button onClick={turn(1)}>{forward} ›</button>}
    </>
  );
}
