import { Matches } from 'class-validator';
import { type Instructions, VERSION_TYPES } from '#bulk';
import type { Long } from '#json';
import { Choice, Duration, Flag, Integer, LongInteger, Text } from '../http';

/** What every request that writes documents takes. */
export class WriteParameters {
  @Text() routing?: string;
  /** A write is searchable once it is acknowledged, so this changes nothing but `forced_refresh`. */
  @Choice(['', 'true', 'false', 'wait_for']) refresh?: string;
  /** Milliseconds to wait for a shard that is away. */
  @Duration() timeout?: number;
  @Matches(/^(all|\d{1,9})$/, { message: 'must be a number or all' }) wait_for_active_shards?: string;
}

export class ConditionalParameters extends WriteParameters {
  @LongInteger() if_seq_no?: Long;
  @LongInteger() if_primary_term?: Long;
  @LongInteger() version?: Long;
  @Choice(VERSION_TYPES) version_type?: Instructions['version_type'];
}

export class IndexParameters extends ConditionalParameters {
  @Choice(['index', 'create']) op_type?: 'index' | 'create';
  @Text() pipeline?: string;
  @Flag() require_alias?: boolean;
}

export class CreateParameters extends ConditionalParameters {
  @Choice(['create']) op_type?: 'create';
  @Text() pipeline?: string;
  @Flag() require_alias?: boolean;
}

export class UpdateParameters extends ConditionalParameters {
  @Integer({ min: 0 }) retry_on_conflict?: number;
  @Flag() require_alias?: boolean;
}

export class BulkParameters extends WriteParameters {
  @Text() pipeline?: string;
  @Flag() require_alias?: boolean;
}
