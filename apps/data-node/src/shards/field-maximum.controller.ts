import { Controller } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { GetFieldMaximum } from '#protocol';
import type { SegmentView } from '#segments';
import type { RequestOf } from '#transport';
import { ShardHost } from './shard-host';

@Controller()
export class FieldMaximumController {
  constructor(private readonly host: ShardHost) {}

  @MessagePattern(GetFieldMaximum.pattern)
  maximum(@Payload() { address, field }: RequestOf<typeof GetFieldMaximum>): Promise<number | undefined> {
    return this.host.read(address, {}, async ({ segments }) => {
      let largest = -Infinity;
      for (const segment of segments) {
        if ((segment.range(field)?.max ?? -Infinity) > largest)
          largest = Math.max(largest, await maximumOf(segment, field));
      }
      return largest === -Infinity ? undefined : largest;
    });
  }
}

async function maximumOf(segment: SegmentView, field: string): Promise<number> {
  if (!segment.visible) return segment.range(field)!.max;
  const { starts, values } = (await segment.numbers(field))!;
  let maximum = -Infinity;
  for (const row of await segment.roots()) {
    if (!starts) maximum = Math.max(maximum, values[row]);
    else if (starts[row + 1] > starts[row]) maximum = Math.max(maximum, values[starts[row + 1] - 1]);
  }
  return maximum;
}
