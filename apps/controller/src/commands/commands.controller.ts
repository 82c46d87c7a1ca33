import { Controller } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import {
  AddDynamicMappings,
  type ControllerStatus,
  ExecuteCommand,
  GetControllerStatus,
  type Outcome,
} from '#protocol';
import type { RequestOf, ResponseOf } from '#transport';
import { CommandExecutor } from './command-executor';
import { MetadataWriter } from './metadata-writer';

@Controller()
export class CommandsController {
  constructor(
    private readonly executor: CommandExecutor,
    private readonly writer: MetadataWriter,
  ) {}

  @MessagePattern(GetControllerStatus.pattern)
  status(): ControllerStatus {
    return this.writer.status();
  }

  @MessagePattern(ExecuteCommand.pattern)
  execute(@Payload() { command, ...submission }: RequestOf<typeof ExecuteCommand>): Promise<Outcome> {
    return this.executor.execute(command, submission);
  }

  @MessagePattern(AddDynamicMappings.pattern)
  addDynamicMappings(
    @Payload() { uuid, mappings }: RequestOf<typeof AddDynamicMappings>,
  ): Promise<ResponseOf<typeof AddDynamicMappings>> {
    return this.executor.addDynamicMappings(uuid, mappings);
  }
}
