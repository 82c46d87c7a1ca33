import { getHeapStatistics } from 'node:v8';
import { Injectable } from '@nestjs/common';
import { AnnalError } from '#errors';
import { formatByteSize, parseByteSize } from '#notation';
import { NodeSettings } from '#platform';

const IN_FLIGHT_SETTING = 'http.max_in_flight_size';
export const BODY_SETTING = 'http.max_content_length';
/** Of a body, before and after decompression. OpenSearch's default, so its clients fit. */
const DEFAULT_BODY_LIMIT = '100mb';
/** Bytes of the heap that the code and the young generation take, and the share of the rest that requests may have. */
const FIXED_HEAP_BYTES = 96 * 1024 * 1024;
const HEAP_SHARE = 1 / 3;
const LEAST_LIMIT_BYTES = 16 * 1024 * 1024;
/** A request of up to this weight may go a tenth over the limit, so that searches pass while bulks are refused. */
const LIGHT_REQUEST_BYTES = 256 * 1024;
const LIGHT_ALLOWANCE = 1.1;

/** One request's share of the budget. */
export interface Reservation {
  readonly maxBodyBytes: number;
  /** Sets how many bytes of memory the request is expected to take. Throws a 413 if that can never fit, else a 429. */
  resize(bytes: number): void;
}

/** Bounds the memory of all the request bodies that a gateway is reading or working on. */
@Injectable()
export class BodyBudget {
  private readonly maxBodyBytes: number;
  private readonly limit: number;
  private used = 0;

  constructor(settings: NodeSettings) {
    const given = settings.get(IN_FLIGHT_SETTING);
    const share = Math.floor((getHeapStatistics().heap_size_limit - FIXED_HEAP_BYTES) * HEAP_SHARE);
    this.limit =
      given === undefined ? Math.max(share, LEAST_LIMIT_BYTES) : parseByteSize(given, IN_FLIGHT_SETTING);
    this.maxBodyBytes = parseByteSize(settings.get(BODY_SETTING) ?? DEFAULT_BODY_LIMIT, BODY_SETTING);
  }

  /** It starts empty, and is given back by resizing it to 0. */
  reserve(): Reservation {
    let held = 0;
    const resize = (bytes: number): void => {
      if (bytes > held) this.checkRoom(bytes, this.used - held);
      this.used += bytes - held;
      held = bytes;
    };
    return { maxBodyBytes: this.maxBodyBytes, resize };
  }

  private checkRoom(bytes: number, others: number): void {
    if (others + bytes <= this.limit * (bytes <= LIGHT_REQUEST_BYTES ? LIGHT_ALLOWANCE : 1)) return;
    const limit = `the limit [${IN_FLIGHT_SETTING}] of ${formatByteSize(this.limit)}`;
    if (bytes <= this.limit) {
      throw new AnnalError(
        'circuit_breaking_exception',
        `the requests in flight have reached ${limit}; send again after a pause`,
      );
    }
    const reason = `the body would take ${formatByteSize(bytes)} of memory, which is over ${limit}; send it in parts`;
    throw new AnnalError('content_too_long_exception', reason);
  }
}
