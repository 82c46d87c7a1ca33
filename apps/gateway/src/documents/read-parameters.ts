import { VERSION_TYPES } from '#bulk';
import type { Long } from '#json';
import { Choice, Flag, List, LongInteger, SourceParameters, Text } from '../http';

/** What every read by id takes. */
export class ReadByIdParameters extends SourceParameters {
  @Text() routing?: string;
  @Text() as_of?: string;
  @Text() preference?: string;
  /** Every read sees every acknowledged write on any copy, so these two change no result. */
  @Flag() realtime?: boolean;
  @Flag() refresh?: boolean;
}

export class MultiGetParameters extends ReadByIdParameters {
  @List() stored_fields?: string[];
}

export class GetSourceParameters extends ReadByIdParameters {
  @LongInteger() at_version?: Long;
  /** The read fails unless it finds this version. */
  @LongInteger() version?: Long;
  @Choice(VERSION_TYPES) version_type?: string;
}

export class GetParameters extends GetSourceParameters {
  @List() stored_fields?: string[];
}
