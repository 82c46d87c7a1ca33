import { IsOptional } from 'class-validator';
import { illegalArgument } from '#errors';
import type { DataStreamLifecycle } from '#metadata';
import { parseDuration } from '#notation';
import { Flag, Text, Unsupported } from '../http';

export class LifecycleBody {
  @IsOptional() @Text() data_retention?: string | null;
  @Flag() enabled?: boolean;
  @Unsupported() downsampling?: never;
}

export function lifecycleOf({ data_retention: retention, enabled }: LifecycleBody): DataStreamLifecycle {
  if (retention != null && parseDuration(retention, 'data_retention') < 0) {
    throw illegalArgument('[data_retention] must not be negative; leave it out to keep the data for ever');
  }
  return { enabled, data_retention: retention ?? undefined };
}

export function renderLifecycle(lifecycle: DataStreamLifecycle | undefined): object | undefined {
  return lifecycle && { enabled: lifecycle.enabled ?? true, data_retention: lifecycle.data_retention };
}
